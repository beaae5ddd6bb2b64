export const code = (words: string[]) => words.map((word) => `\`${word.replaceAll('|', '\\|')}\``).join(', ');

export const rows = (head: string[], body: string[][]) =>
  [head, head.map(() => '---'), ...body].map((cells) => `| ${cells.join(' | ')} |`).join('\n');

export const table = (title: string, head: string[], body: string[][]) => `### ${title}\n\n${rows(head, body)}\n`;
