#!/usr/bin/env node
import { run } from './program.js';

// A pager or `head` that closes early is no error, and must not cut a run of writes short.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const args = process.argv.slice(2);
if (args.includes('watch')) (await import('./heap.js')).favourMemory();
process.exitCode = await run(args, process.env);
