import type { Command } from 'commander';
import { initHome } from '../../home/init.js';
import type { Cli } from '../cli.js';
import { examples } from '../options.js';

export function define(command: Command, cli: Cli): void {
  command
    .description(
      'Start a home, with schemas for your editor. It overwrites nothing of yours; run it again to refresh the schemas.',
    )
    .addHelpText('after', examples('init', 'init --home ~/my-home'))
    .action(() => {
      const files = initHome(cli.homeDir);
      cli.result({ home: cli.homeDir, files }, () =>
        [
          ...files.map((file) => `${cli.terminal.colors.green('+')} ${file}`),
          `The home in ${cli.homeDir} is ready. Next:`,
          '  ha-recipes list                     see the recipes',
          '  ha-recipes add motion-lights hall   use one',
        ].join('\n'),
      );
    });
}
