export { WorkerBridge } from '../../worker-bridge.js';
