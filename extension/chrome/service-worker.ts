import { serveDetachGuards } from './instrumentation/debugger/detach-guard.js';

serveDetachGuards();
