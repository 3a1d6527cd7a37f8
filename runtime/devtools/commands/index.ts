export { CommandRunner } from './command-runner.js';
export { runCommand } from './run-command.js';
