/** Runs PostgreSQL's programs, which refuse to run as root, under an identity that they accept. */
import { type ChildProcess, execFileSync, spawn, spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { findBinaries } from './binaries.js';
import type { Folder } from './folder.js';

type Program = 'initdb' | 'postgres';

export interface Programs {
  run(program: Program, args: string[], input?: string): void;
  spawn(program: Program, args: string[]): ChildProcess;
  /** Hands a cluster's files to the user that the programs run as. */
  own(cluster: string): void;
}

interface Identity {
  /** Goes before the command. */
  wrapper: string[];
  /** Who owns the files that the command writes, if that takes root to arrange. */
  owner?: number;
}

const NOBODY = 65534;

/** Both reach files under a folder that is closed to other users, and neither needs a new account. */
const ROOT_STAND_INS: Identity[] = [
  // Root under another number, without its privileges.
  { wrapper: ['unshare', '--user', `--map-user=${NOBODY}`, `--map-group=${NOBODY}`], owner: 0 },
  // Where user namespaces are forbidden, as in Docker: nobody, with root's access to files.
  {
    wrapper: [
      'setpriv',
      `--reuid=${NOBODY}`,
      `--regid=${NOBODY}`,
      '--clear-groups',
      '--inh-caps=+dac_override',
      '--ambient-caps=+dac_override',
      '--securebits=+no_setuid_fixup', // or access(2) would ignore the capability
    ],
    owner: NOBODY,
  },
];

/** The user's locale and PG* variables must not shape the database. */
const env = { PATH: process.env.PATH, LD_LIBRARY_PATH: process.env.LD_LIBRARY_PATH, LC_ALL: 'C', TZ: 'UTC' };

export function findPrograms(folder: Folder): Programs {
  const binaries = findBinaries();
  const { wrapper, owner } = chooseIdentity(binaries, folder);
  const commandLine = (program: Program, args: string[]): [string, string[]] => {
    const [command, ...rest] = [...wrapper, join(binaries, program), ...args];
    return [command!, rest];
  };
  return {
    run: (program, args, input) => {
      execFileSync(...commandLine(program, args), { env, input, stdio: 'pipe' });
    },
    spawn: (program, args) =>
      spawn(...commandLine(program, args), { env, stdio: ['ignore', 'inherit', 'inherit'] }),
    own: (cluster) => {
      if (owner === undefined || statSync(cluster).uid === owner) return;
      execFileSync('chown', ['-R', `${owner}:${owner}`, cluster]);
    },
  };
}

function chooseIdentity(binaries: string, folder: Folder): Identity {
  if (process.getuid?.() !== 0) return { wrapper: [] };
  const canWork = ['/bin/sh', '-c', 'test -x "$0" && test -w "$1"', join(binaries, 'postgres'), folder.root];
  const identity = ROOT_STAND_INS.find(
    ({ wrapper: [command, ...args] }) => spawnSync(command!, [...args, ...canWork], { env }).status === 0,
  );
  if (identity) return identity;
  throw new Error(
    'It cannot run as root, and neither "unshare" nor "setpriv" (util-linux) works here. ' +
      'Run as an ordinary user, or set DATABASE_URL.',
  );
}
