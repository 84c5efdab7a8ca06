import { addImportCommand } from '../platform/files/rails/import-command.js';
import type { Commands } from '../platform/runtime/commands.js';
import { RailsPostsTable } from './rails-posts.table.js';

export const postsCommands: Commands = (program, withApp) => {
  const posts = program.command('posts').description('manage posts');
  addImportCommand(posts, withApp, RailsPostsTable).description('add a Rails posts table, after its users');
};
