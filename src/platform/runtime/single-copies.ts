import { existsSync, realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UsageError } from '../errors/usage-error.js';

/** Each keeps a registry or compares classes, so a second copy fails later with an error that hides the cause. */
const SHARED_PACKAGES = [
  '@apollo/server',
  '@mikro-orm/core',
  '@nestjs/common',
  '@nestjs/core',
  '@nestjs/graphql',
  'graphql',
];

/** Refuses to start when the application's main script and Airside would load different copies of a package. */
export function assertSingleCopies(): void {
  const main = applicationScript();
  if (!main) return;
  for (const name of SHARED_PACKAGES) {
    const theirs = folderOf(name, main);
    const ours = folderOf(name, fileURLToPath(import.meta.url));
    if (!theirs || !ours || theirs === ours) continue;
    throw new UsageError(
      `There are two copies of ${name}: the application uses ${theirs}, and Airside uses ${ours}. ` +
        'Install Airside from a tarball or a git URL instead of linking it, or run `npm dedupe`.',
    );
  }
}

function applicationScript(): string | undefined {
  const given = process.argv[1];
  // `node dist/main` leaves the extension out.
  const found = given && [given, `${given}.js`].find((path) => existsSync(path));
  if (!found) return undefined;
  const script = realpathSync(found);
  // An installed tool, such as a test runner, says nothing of what the application loads.
  return script.split(sep).includes('node_modules') ? undefined : script;
}

function folderOf(name: string, importer: string): string | undefined {
  const searched = createRequire(importer).resolve.paths(name) ?? [];
  const found = searched.map((parent) => join(parent, name)).find((path) => existsSync(path));
  return found && realpathSync(found);
}
