// Installs the packages of the lock file, unless they are already there. Uses nothing but Node and npm.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import { run } from './run.js';

/** Exists while npm works: an interrupted install leaves packages that only look complete. */
const UNFINISHED = 'node_modules/.airside-installing';
export const PAUSES_IN_SECONDS = [2, 5, 15, 30, 60];
const HOPELESS = /\bcode (EACCES|EPERM|EROFS|ENOSPC|EJSONPARSE|ERESOLVE|E401|E403|E404)\b/;

function readJson(file) {
  try {
    return JSON.parse(readFileSync(file, 'utf8'));
  } catch {
    return undefined;
  }
}

/** npm silently leaves out an optional package that failed to download, such as PostgreSQL's binaries. */
function isNeeded(path, { optional, os, cpu }) {
  if (!optional) return true;
  return Boolean(os?.includes(process.platform) && cpu?.includes(process.arch)) && !path.includes('musl');
}

function isInstalled(path, entry) {
  const manifest = readJson(`${path}/package.json`);
  // A link to one of our own folders has no version.
  return manifest !== undefined && manifest.version === entry.version;
}

function lockIsInstalled(lock) {
  return Object.entries(lock).every(
    ([path, entry]) => !path || !isNeeded(path, entry) || isInstalled(path, entry),
  );
}

/** The locked packages, unless package.json has changed since they were locked. */
function readLock() {
  const lock = readJson('package-lock.json')?.packages;
  const manifest = readJson('package.json');
  const agrees = (key) => isDeepStrictEqual(lock[''][key], manifest[key]);
  return lock && ['dependencies', 'peerDependencies', 'devDependencies'].every(agrees) ? lock : undefined;
}

function npmInstall(args) {
  const all = [
    'install',
    '--include=dev',
    '--include=optional',
    '--include=peer',
    '--no-audit',
    '--no-fund',
    '--loglevel=error',
    ...args,
  ];
  const npm = process.env.npm_execpath;
  return npm?.endsWith('npm-cli.js')
    ? run(process.execPath, [npm, ...all], { capture: true })
    : run('npm', all, { capture: true });
}

export const isInstalling = () => existsSync(UNFINISHED);

export async function install() {
  const lock = readLock();
  if (isInstalling()) rmSync('node_modules', { recursive: true });
  else if (lock && lockIsInstalled(lock)) return;

  console.error('Installing packages...');
  let cache = '--prefer-offline';
  for (const pause of [...PAUSES_IN_SECONDS, undefined]) {
    mkdirSync('node_modules', { recursive: true });
    writeFileSync(UNFINISHED, '');
    const { status, output } = await npmInstall([cache, lock ? '--no-save' : '--save']);
    if (status === 0 && (!lock || lockIsInstalled(lock) || !pause))
      return rmSync(UNFINISHED, { force: true });
    if (!pause || HOPELESS.test(output)) process.exit(status);
    // The cached list of a package's versions is older than the lock file.
    if (output.includes('ETARGET')) cache = '--prefer-online';
    console.error(`The install is incomplete. Trying again in ${pause} seconds...`);
    await sleep(pause * 1000);
  }
}
