import type { Command } from 'commander';
import { ProblemError } from '../../text/problem.js';

export function define(command: Command): void {
  command.allowExcessArguments().action(() => {
    throw new ProblemError({ message: 'This command is not built yet.' });
  });
}
