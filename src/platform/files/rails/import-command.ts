import type { Type } from '@nestjs/common';
import type { Command } from 'commander';
import type { WithApp } from '../../runtime/commands.js';
import { EXIT_CODES_HELP, exitCodeOf } from '../import-counts.js';
import type { RailsTable } from './table-import.js';

interface Flags {
  json?: boolean;
  dryRun?: boolean;
  encoding?: string;
  sheet?: string;
}

/** Adds `import FILE` for a Rails table, and returns the command for the caller to describe. */
export function addImportCommand<Item>(
  parent: Command,
  withApp: WithApp,
  loadTable: () => Promise<Type<RailsTable<Item>>>,
): Command {
  return parent
    .command('import')
    .argument(
      '<file>',
      'CSV or JSON, as psql or SQLite export it, or an Excel workbook; - for standard input',
    )
    .option('--json', 'print the counts as JSON')
    .option('--dry-run', 'report what would happen, and store nothing')
    .option('--encoding <name>', 'the code page, if the file is not Unicode')
    .option('--sheet <name>', 'the sheet to read of an Excel workbook')
    .addHelpText('after', EXIT_CODES_HELP)
    .action(async (path: string, { json, ...options }: Flags) => {
      const { Database } = await import('../../database/database.js');
      const { TableImport } = await import('./table-import.js');
      const table = await loadTable();
      const counts = await withApp((app) =>
        new TableImport(app.get(Database), app.get(table), { ...options, say: console.error }).run(path),
      );
      const { imported, duplicates, rejected } = counts;
      const summary = `${options.dryRun ? 'Would import' : 'Imported'} ${imported}, already here ${duplicates}, rejected ${rejected}.`;
      console.log(json ? JSON.stringify(counts) : summary);
      process.exitCode = exitCodeOf(counts);
    });
}
