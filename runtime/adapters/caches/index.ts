export { watchCache } from '../observe.js';
