import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  rmSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import packageJson from '../../../package.json' with { type: 'json' };
import { ROOT } from '../../../scripts/paths.js';

export const INSTALL_TIMEOUT_MS = 600_000;

const EXCLUDED_DIRECTORIES = ['.git', 'node_modules', 'dist', 'test-results'];
const PINNED_VERSIONS: Record<string, string | undefined> = packageJson.devDependencies;

function runCommand(command: string, args: string[], cwd: string): string {
  return execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe' }).trim();
}

function copySource(parentDirectory: string): string {
  const copy = join(parentDirectory, 'source');
  cpSync(ROOT, copy, { recursive: true, filter: (path) => !EXCLUDED_DIRECTORIES.includes(basename(path)) });
  return copy;
}

/** Packs the checkout, once for a run of the tests. `LRU_LENS_TARBALL` names a tarball to use instead. */
function ensureTarball(temporaryDirectory: string): string {
  // A run's workers share their parent, and Playwright empties this directory when the next run starts.
  const directory = process.env.TEST_WORKER_INDEX ? join(ROOT, 'test-results') : temporaryDirectory;
  const tarball = process.env.LRU_LENS_TARBALL ?? join(directory, `lru-lens-${process.ppid}.tgz`);
  if (existsSync(tarball)) return tarball;
  // Packing builds, which in the checkout would replace the extension that the browser has loaded.
  const source = copySource(temporaryDirectory);
  symlinkSync(join(ROOT, 'node_modules'), join(source, 'node_modules'), 'junction');
  cpSync(join(source, runCommand('npm', ['pack', '--silent'], source)), tarball);
  return tarball;
}

function createGitRepository(source: string): string {
  runCommand('git', ['init'], source);
  runCommand('git', ['add', '--all'], source);
  runCommand(
    'git',
    ['-c', 'user.name=test', '-c', 'user.email=test@example.com', 'commit', '-m', 'Copy'],
    source,
  );
  return `git+${pathToFileURL(source)}`;
}

export interface InstallOptions {
  /** More packages to install. A name with no version gets the one that this project develops with. */
  packages?: string[];
  /** The command and arguments that install, in place of npm's. */
  installer?: string[];
}

/** A project outside the checkout that has installed this package as its users do. */
export class InstalledPackage {
  readonly #temporaryDirectory = mkdtempSync(join(tmpdir(), 'lru-lens-package-'));
  readonly directory = join(this.#temporaryDirectory, 'app');

  constructor(from: 'tarball' | 'git', options: InstallOptions = {}) {
    const { packages = [], installer = ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund'] } =
      options;
    const specifier =
      from === 'git'
        ? createGitRepository(copySource(this.#temporaryDirectory))
        : ensureTarball(this.#temporaryDirectory);
    const extraSpecifiers = packages.map((name) =>
      PINNED_VERSIONS[name] ? `${name}@${PINNED_VERSIONS[name]}` : name,
    );
    this.write({ 'package.json': '{ "private": true, "type": "module" }' });
    runCommand(installer[0], [...installer.slice(1), specifier, ...extraSpecifiers], this.directory);
  }

  getPath(name: string): string {
    return join(this.directory, name);
  }

  write(files: Record<string, string>): void {
    for (const [name, content] of Object.entries(files)) {
      const path = this.getPath(name);
      mkdirSync(dirname(path), { recursive: true });
      // Emptying the file first is a change of its own, and a watcher may then count one save as two.
      const canOverwriteInPlace = existsSync(path) && statSync(path).size <= Buffer.byteLength(content);
      writeFileSync(path, content, { flag: canOverwriteInPlace ? 'r+' : 'w' });
    }
  }

  /** Runs Node in the project, and returns what it printed. */
  runNode(...args: string[]): string {
    return runCommand(process.execPath, args, this.directory);
  }

  /** The file of an installed package, as the project finds it. */
  resolve(specifier: string): string {
    return createRequire(this.getPath('package.json')).resolve(specifier);
  }

  remove(): void {
    rmSync(this.#temporaryDirectory, { recursive: true, force: true });
  }
}
