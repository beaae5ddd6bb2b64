declare module 'nunjucks/src/lexer.js' {
  export interface Token {
    type: string;
    value: unknown;
  }

  export interface Tokens {
    tags: Record<string, string>;
    nextToken(): Token | null;
  }

  const lexer: {
    lex(source: string, options: { tags: Record<string, string> }): Tokens & { index: number; forward(): void };
  };
  export default lexer;
}

declare module 'nunjucks/src/parser.js' {
  import type { Tokens } from 'nunjucks/src/lexer.js';

  export interface Children {
    children: Node[];
  }

  export interface Operation {
    typename: 'Add' | 'Sub' | 'Concat' | 'Mul' | 'Div' | 'FloorDiv' | 'Mod' | 'Pow';
    left: Node;
    right: Node;
  }

  /** The nodes that we read. The parser makes others too, so every switch on `typename` refuses by default. */
  export type Node =
    | Operation
    | { typename: 'Literal'; value: string | number | boolean | null | RegExp }
    | { typename: 'Symbol'; value: string }
    | { typename: 'TemplateData'; value: string }
    | { typename: 'Group' | 'Array' | 'Output'; children: Node[] }
    | { typename: 'Dict'; children: { key: Node; value: Node }[] }
    | { typename: 'KeywordArgs' }
    | { typename: 'LookupVal'; target: Node; val: Node | undefined }
    | { typename: 'Filter' | 'FunCall'; name: Node; args: Children }
    | { typename: 'Not' | 'Neg' | 'Pos'; target: Node }
    | { typename: 'And' | 'Or' | 'In' | 'Is'; left: Node; right: Node }
    | { typename: 'Compare'; expr: Node; ops: { type: string; expr: Node }[] }
    | { typename: 'InlineIf'; cond: Node; body: Node; else_: Node | null }
    | { typename: 'NodeList'; children: Node[] }
    | { typename: 'If'; cond: Node; body: Node; else_: Node | null }
    | { typename: 'For'; name: Node; arr: Node; body: Node; else_: Node | null }
    | { typename: 'Set'; targets: Node[]; value: Node | null };

  class Parser {
    constructor(tokens: Tokens);
    parse(): Node;
    parseInlineIf(): Node;
    parseOr(): Node;
    skipSymbol(name: string): boolean;
  }

  const parser: { Parser: typeof Parser };
  export default parser;
}
