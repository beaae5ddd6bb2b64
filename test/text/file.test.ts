import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readText, writeTextAtomically } from '../../src/text/file.js';
import { folderWith } from '../home/scratch.js';

const text = 'name: Küche – 5 €\r\n';
const fileWith = (bytes) => join(folderWith({ 'a.yaml': bytes }), 'a.yaml');

test.each([
  ['utf-8', false, Buffer.from(text)],
  ['utf-8', true, Buffer.from(`\ufeff${text}`)],
  ['utf-16le', true, Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['utf-16le', false, Buffer.from(text, 'utf16le')],
  ['utf-16be', true, Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ['windows-1252', false, Buffer.from('name: K\xfcche \x96 5 \x80\r\n', 'latin1')],
])('%s with byte-order mark %s is read, and written back as it was', (encoding, bom, bytes) => {
  const path = fileWith(bytes);
  expect(readText(path)).toEqual({ text, form: { encoding, bom } });
  writeTextAtomically(path, text, { encoding, bom });
  expect(readFileSync(path)).toEqual(bytes);
});

test.each([
  [Buffer.from([0x89, 0x50, 0x4e, 0x47, 0, 0, 0, 13]), /shown .*binary/],
  [Buffer.concat([Buffer.from('a: é\nb: '), Buffer.from([0xe9])]), /shown:2:4 .*not in UTF-8/],
  [Buffer.from('a: \xca\xf3\xf5\xed\xff', 'latin1'), /shown:1:4 .*encoding other than/],
  [Buffer.alloc(8_000_001, 'a'), /shown .*8 MB/],
])('refuses what is no usable text (%#)', (bytes, message) => {
  expect(() => readText(fileWith(bytes), 'shown')).toThrow(message);
});

test('says why a path cannot be read', () => {
  const dir = folderWith();
  expect(() => readText(dir)).toThrow(/a folder/);
  expect(() => readText(join(dir, 'gone'))).toThrow(/does not exist/);
});

test('a write keeps the mode, goes through a link and leaves nothing behind', () => {
  const dir = folderWith({ real: 'old' });
  chmodSync(join(dir, 'real'), 0o660);
  symlinkSync('real', join(dir, 'link'));
  writeTextAtomically(join(dir, 'link'), 'new');
  expect(readFileSync(join(dir, 'real'), 'utf8')).toBe('new');
  expect(statSync(join(dir, 'real')).mode & 0o777).toBe(0o660);
  expect(lstatSync(join(dir, 'link')).isSymbolicLink()).toBe(true);
  expect(readdirSync(dir)).toEqual(['link', 'real']);
});

test('a character that the encoding lacks is refused, not replaced', () => {
  const path = fileWith('old');
  expect(() => writeTextAtomically(path, '💡', { encoding: 'windows-1252', bom: false })).toThrow(/cannot hold .*💡/);
  expect(readFileSync(path, 'utf8')).toBe('old');
});
