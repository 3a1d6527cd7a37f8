import { createSizer, type SizingRequest } from './sizer.js';

const handleRequest = createSizer((response) => postMessage(response));

addEventListener('message', ({ data }: MessageEvent<SizingRequest>) => handleRequest(data));
