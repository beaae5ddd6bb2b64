import type { Command } from 'commander';
import { isFailing, isPending } from '../../plan/report.js';
import { survey } from '../../reconcile/survey.js';
import type { Cli } from '../cli.js';
import { examples, type PruneOptions, withPruneOptions } from '../options.js';
import { reportText, showProblems } from '../report-text.js';

export function define(command: Command, cli: Cli): void {
  withPruneOptions(command)
    .description('Show what `reconcile` would change in Home Assistant. It writes nothing.')
    .option('--check', 'exit with 2 if Home Assistant does not match the home')
    .addHelpText('after', examples('plan', 'plan --check', 'plan --prune --json'))
    .action(async ({ check, ...options }: PruneOptions & { check?: boolean }) => {
      const home = await cli.home();
      const { report } = await survey(await cli.site(), home, options);
      cli.result(report, () => reportText(report, 'planned', cli.terminal.colors));
      showProblems(cli.terminal, report);
      cli.exitCode = isFailing(report) ? 1 : check && isPending(report) ? 2 : 0;
    });
}
