import { type Command, Option } from 'commander';
import { Daemon } from '../../daemon/daemon.js';
import { FolderSource } from '../../daemon/folder-source.js';
import { createLog, LOG_LEVELS, type LogLevel } from '../../daemon/log.js';
import { requireHome } from '../../home/peek.js';
import type { Cli } from '../cli.js';
import {
  examples,
  type PruneOptions,
  parseSeconds,
  type WaitOptions,
  waitOf,
  withPruneOptions,
  withWaitOptions,
} from '../options.js';
import { stoppable } from '../signals.js';

interface Options extends PruneOptions, WaitOptions {
  listen?: string;
  checkEvery?: number;
  logLevel: LogLevel;
  logFormat?: 'json' | 'text';
}

export function define(command: Command, cli: Cli): void {
  withWaitOptions(withPruneOptions(command))
    .description('Stay connected, apply changes to the home as they are saved, and repair drift as it happens.')
    .option('--listen <[host:]port>', 'serve /health and /metrics; without a host, on loopback')
    .option('--check-every <seconds>', 'between the full checks for what sends no event (default: 300)', parseSeconds)
    .addOption(new Option('--log-level <level>', 'how much to log').choices(LOG_LEVELS).default('info'))
    .addOption(new Option('--log-format <format>', 'default: text on a terminal, else json').choices(['json', 'text']))
    .addHelpText('after', examples('watch', 'watch --prune --listen 8099', 'watch --config-dir /homeassistant'))
    .action(async (options: Options) => {
      requireHome(cli.homeDir);
      const format = options.logFormat ?? (process.stdout.isTTY && !cli.json ? 'text' : 'json');
      const log = createLog(options.logLevel, format, (text) => cli.terminal.print(text.trimEnd()));
      const source = new FolderSource(cli.homeDir);
      const daemon = new Daemon({ ...options, ...cli.ways, wait: waitOf(options), server: cli.server, source, log });
      const web = options.listen === undefined ? undefined : await import('../../daemon/listener.js');
      const listener = await web?.listen(options.listen ?? '', web.openRoutes(daemon));
      if (listener) log.info({ url: listener.url }, `Listening on ${listener.url}`);
      await stoppable(
        () => daemon.stop(),
        () => daemon.run(),
      ).finally(() => listener?.close());
      log.info({}, 'Stopped.');
    });
}
