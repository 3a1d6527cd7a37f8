/** Thrown by `Target.recompute` if the call of an entry cannot be repeated. It implies nothing about the result. */
export class UnrepeatableCallError extends Error {}
