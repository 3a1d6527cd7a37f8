/** Set while a stack-safe function unwinds the stack. Its exception ends no call, so watchers omit it. */
export const unwinding: { isActive: boolean } = { isActive: false };
