import { PROGRAM_FILE } from '../compile/host-names.js';

const FRAME_HTML = `<script>
  onmessage = ({ source, data, ports }) => {
    if (source !== parent) return;
    const url = URL.createObjectURL(new Blob([data], { type: 'text/javascript' }));
    self.worker = new Worker(url, { name: '${PROGRAM_FILE}' });
    worker.postMessage(null, ports);
  };
</script>`;

export interface SandboxFrame {
  /** Messages that are posted before the worker has started are queued. */
  port: MessagePort;
  terminate(): void;
}

/**
 * Starts `script` in a worker inside a sandboxed iframe. The worker inherits the iframe's opaque origin, so it cannot
 * read this site's storage.
 */
export function startSandboxFrame(script: string): SandboxFrame {
  const { port1, port2 } = new MessageChannel();
  const frame = Object.assign(document.createElement('iframe'), { hidden: true, srcdoc: FRAME_HTML });
  frame.sandbox.add('allow-scripts');
  // An opaque origin cannot be named as the target.
  frame.addEventListener('load', () => frame.contentWindow?.postMessage(script, '*', [port2]), {
    once: true,
  });
  document.body.append(frame);
  return { port: port1, terminate: () => frame.remove() };
}
