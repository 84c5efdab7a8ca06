import { addImportCommand } from '../platform/files/rails/import-command.js';
import type { Commands } from '../platform/runtime/commands.js';
import type { RailsPostsTable } from './rails-posts.table.js';

export const postsCommands: Commands = (program, withApp) => {
  const posts = program.command('posts').description('manage posts');
  addImportCommand(posts, withApp, loadTable).description('add a Rails posts table, after its users');
};

async function loadTable(): Promise<typeof RailsPostsTable> {
  const { RailsPostsTable } = await import('./rails-posts.table.js');
  return RailsPostsTable;
}
