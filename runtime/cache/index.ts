export type { RegisteredCache } from './probe.js';
export { type RegistryListener, registryListeners, targets } from './registry.js';
