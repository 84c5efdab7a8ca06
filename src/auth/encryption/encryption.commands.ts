import type { Commands } from '../../platform/runtime/commands.js';

export const encryptionCommands: Commands = (program, withApp) => {
  program
    .command('encryption')
    .description('manage the key of stored secrets')
    .command('rotate')
    .description('move every secret from ENCRYPTION_PREVIOUS_KEY to ENCRYPTION_KEY')
    .action(async () => {
      const { KeyRotation } = await import('./key-rotation.js');
      const { reencrypted, unreadable } = await withApp((app) => app.get(KeyRotation).run());
      console.log(`Secrets encrypted anew: ${reencrypted}.`);
      for (const { kind, accountId } of unreadable)
        console.error(`Neither key opens the authenticator secret of ${kind} ${accountId}.`);
      if (unreadable.length > 0) process.exitCode = 1;
      else console.log('Every secret is under ENCRYPTION_KEY, so ENCRYPTION_PREVIOUS_KEY can be removed.');
    });
};
