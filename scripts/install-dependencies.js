// Plain JavaScript, because it runs before anything that could run TypeScript is installed.
import { execSync, spawnSync } from 'node:child_process';

const isComplete = spawnSync('npm ls --include=dev', { shell: true }).status === 0;
if (!isComplete) execSync('npm ci --include=dev --ignore-scripts', { stdio: 'inherit' });
