import { Option } from 'commander';
import { EXIT_CODES_HELP, exitCodeOf } from '../platform/files/import-counts.js';
import { DATE_ORDERS } from '../platform/files/values/calendar-days.js';
import { DECIMAL_MARKS } from '../platform/files/values/numbers.js';
import type { Commands } from '../platform/runtime/commands.js';
import type { ImportOptions } from './import/flight-importer.js';

interface Flags extends Pick<
  ImportOptions,
  'dateOrder' | 'decimal' | 'encoding' | 'sheet' | 'strict' | 'dryRun'
> {
  json?: boolean;
  map?: string[];
  set?: string[];
  where?: string[];
  airport?: string[];
}

const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const flightsCommands: Commands = (program, withApp) => {
  const flights = program.command('flights').description('manage fare observations');
  flights
    .command('import')
    .description(
      'add the fares of a CSV, TSV, JSON or JSON Lines file, gzipped or not, or of an Excel workbook (.xlsx)',
    )
    .argument('<file>', 'a path, or - for standard input')
    .option('--json', 'print the counts as JSON')
    .option('--dry-run', 'show how the file is read, and store nothing')
    .option('--strict', 'store nothing if any row or value cannot be read')
    .option(
      '--map <field=column>',
      'read a field from the column of this name or position (repeatable)',
      collect,
    )
    .option('--set <field=value>', 'give every row this value (repeatable)', collect)
    .option(
      '--where <column=value>',
      'read only the rows with this value, or with != the others (repeatable)',
      collect,
    )
    .option('--airport <name=code>', 'say which airport a name means, as in London=LHR (repeatable)', collect)
    .addOption(new Option('--date-order <order>', 'how to read 03/04/2026').choices(DATE_ORDERS))
    .addOption(new Option('--decimal <mark>', 'how to read 1,234').choices(DECIMAL_MARKS))
    .option('--encoding <name>', 'the code page, such as windows-1250')
    .option('--sheet <name>', 'the sheet to read of a workbook, in place of the one that fits best')
    .addHelpText('after', EXIT_CODES_HELP)
    .action(async (path: string, flags: Flags) => {
      const { FlightImporter } = await import('./import/flight-importer.js');
      const { ImportLog, preview, summary } = await import('./import/import-output.js');
      const { readAssignments } = await import('./import/layout.js');
      const { readStatedAirports } = await import('./import/places.js');
      const { Rejections } = await import('./import/rejections.js');
      const { readConditions } = await import('./import/row-filter.js');
      const log = new ImportLog();
      const rejections = new Rejections();
      const options: ImportOptions = {
        ...flags,
        map: readAssignments('--map', flags.map),
        set: readAssignments('--set', flags.set),
        where: readConditions(flags.where),
        airports: readStatedAirports(flags.airport),
        onProgress: (fraction) => log.progress(fraction),
        onRejected: (line, cause) => rejections.add(line, cause),
      };
      const report = await withApp((app) => app.get(FlightImporter).import(path, options)).finally(() => {
        log.clearProgress();
        for (const message of rejections.messages) log.say(message);
      });
      for (const warning of report.warnings) log.say(`Warning: ${warning}`);
      if (flags.json) console.log(JSON.stringify(report.counts));
      else console.log(flags.dryRun ? preview(report) : summary(report));
      process.exitCode = exitCodeOf(report.counts);
    });

  flights
    .command('backtest')
    .description(
      'replay the buy-or-wait advice on the stored fares, and show what following it would have cost',
    )
    .option('--json', 'print the figures as JSON')
    .action(async (flags: { json?: boolean }) => {
      const { Backtester } = await import('./backtest/backtester.js');
      const { describe } = await import('./backtest/backtest-output.js');
      const report = await withApp((app) => app.get(Backtester).run());
      console.log(flags.json ? JSON.stringify(report) : describe(report));
    });
};
