import { startRelay } from './relay/relay.js';

startRelay();
