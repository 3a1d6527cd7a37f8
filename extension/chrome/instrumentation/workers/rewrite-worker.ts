import { type DocumentJob, rewriteDocument } from '../rewriting/rewrite-document.js';
import { rewriteScript, type ScriptJob } from '../rewriting/rewrite-script.js';

export type Job = ({ type: 'script' } & ScriptJob) | ({ type: 'document' } & DocumentJob);

addEventListener('message', async ({ data: job }: MessageEvent<Job>): Promise<void> => {
  try {
    postMessage({ result: await (job.type === 'script' ? rewriteScript(job) : rewriteDocument(job)) });
  } catch (error) {
    postMessage({ error: String(error) });
  }
});
