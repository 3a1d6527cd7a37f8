// The entry point of the process that launch-report.ts starts.
import { writeSync } from 'node:fs';
import { enableCompileCache } from 'node:module';
import { Writable } from 'node:stream';
import { isatty, WriteStream } from 'node:tty';
import { handleOutputErrors, printError } from '../terminal/errors.js';

const [commandJson, descriptorText] = process.argv.slice(2);
const errorDescriptor = Number(descriptorText);
const stderr = isatty(errorDescriptor)
  ? new WriteStream(errorDescriptor)
  : new Writable({
      write(chunk, _encoding, callback): void {
        try {
          writeSync(errorDescriptor, chunk);
        } catch {
          // The reader has closed the pipe, which does not change the exit code.
        }
        callback();
      },
    });
Object.defineProperty(process, 'stderr', { value: stderr });
handleOutputErrors();
enableCompileCache();

try {
  const { reportFile } = await import('./report-file.js');
  const exitCode = await reportFile(JSON.parse(commandJson));
  process.exitCode ??= exitCode;
} catch (error) {
  printError(error);
}
