#!/usr/bin/env node
import { execute } from './execute.js';
import { printError } from './terminal/errors.js';

try {
  const exitCode = await execute(process.argv.slice(2));
  process.exitCode ??= exitCode;
} catch (error) {
  printError(error);
}
