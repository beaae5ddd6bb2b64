import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { TestHome } from '../support/home.js';
import { TestRepo } from '../support/repo.js';
import { fetched, HOME, idleRecipe } from './fetch.js';
import { lacks, newSshKey, SSHD, serveHttps, serveSsh } from './servers.js';

const TOKEN = "hush-$HOME-%s-it's";

describe.skipIf(lacks('openssl'))('over HTTPS', () => {
  test('the token reaches the server, and no argument list, output, file or credential store', async () => {
    const [repo, home] = [new TestRepo(), new TestHome()];
    repo.push(HOME);
    const server = await serveHttps(repo, `deployer:${TOKEN}`);
    // Git then writes down the arguments of each program that it starts.
    const trace = join(home.scratch, 'trace');
    writeFileSync(join(home.scratch, '.gitconfig'), `[credential]\nhelper = store\n[trace2]\neventTarget = ${trace}\n`);
    const run = (env, ...args) =>
      home.start(['validate', '--git', server.url, '--git-user', 'deployer', ...args], {
        GIT_SSL_CAINFO: server.cert,
        GIT_TRACE_CURL: '1',
        ...env,
      }).ended;

    expect(await run({})).toMatchObject({ code: 1, text: expect.stringContaining('needs a token') });
    const wrong = await run({ HA_RECIPES_GIT_TOKEN: 'hush-wrong' });
    expect(wrong).toMatchObject({ code: 1, text: expect.stringContaining('Authentication failed') });
    expect(wrong.text).not.toContain('hush');
    expect(await run({ HA_RECIPES_GIT_TOKEN: TOKEN })).toMatchObject({ code: 0 });
    home.write('token', `\uFEFF${TOKEN}\r\n`);
    expect(await run({}, '--git-token-file', 'token')).toMatchObject({ code: 0 });

    home.remove('token');
    expect(readFileSync(trace, 'utf8')).toContain('git-remote-https');
    expect(spawnSync('grep', ['-rl', 'hush', home.scratch], { encoding: 'utf8' })).toMatchObject({ status: 1 });
  });

  test('an unknown certificate is refused, and the token goes to no other server and not over plain HTTP', async () => {
    const [repo, recipes] = [new TestRepo(), new TestRepo('recipes')];
    const [server, other] = [await serveHttps(repo, `x-access-token:${TOKEN}`), await serveHttps(recipes, 'a:b')];
    recipes.push({ 'idle.yaml': idleRecipe() });
    repo.push({ ...HOME, 'ha-recipes.yaml': { sources: [{ git: other.url }] } });
    const options = { git: server.url, token: { url: server.url, value: TOKEN } };
    expect((await fetched(repo, options)).said).toMatch(/certificate/);
    expect(server.logins).toEqual([]);

    const both = join(repo.scratch, 'both.crt');
    writeFileSync(both, readFileSync(server.cert, 'utf8') + readFileSync(other.cert, 'utf8'));
    expect((await fetched(repo, { ...options, env: { GIT_SSL_CAINFO: both } })).said).toContain(`fetch ${other.url}`);
    expect(other.logins).toEqual([]);

    const git = server.url.replace('https', 'http');
    expect((await fetched(repo, { git, token: { url: git, value: TOKEN } })).said).toMatch(/not sent over plain HTTP/);
  });

  test('a home from git takes recipes from an HTTPS source, and not from a local one', async () => {
    const [repo, recipes] = [new TestRepo(), new TestRepo('recipes')];
    const server = await serveHttps(recipes);
    recipes.push({ 'idle.yaml': idleRecipe() });
    repo.push({ ...HOME, recipes: null, 'ha-recipes.yaml': { sources: [{ git: server.url }] } });
    expect(await fetched(repo, { env: { GIT_SSL_CAINFO: server.cert } })).toMatchObject({ ids: ['hall'], said: '' });
    repo.push({ 'ha-recipes.yaml': { sources: [{ git: recipes.url }] } });
    expect((await fetched(repo)).said).toMatch(/ha-recipes.yaml:2.*only HTTPS and SSH/);
  });
});

describe.skipIf(lacks(SSHD))('over SSH', () => {
  test('it takes the right key, and a host key that is known', async () => {
    const repo = new TestRepo();
    repo.push(HOME);
    const { url: git, key: sshKey, knownHosts, wrongHosts } = await serveSsh(repo);
    const saidWith = async (access) => (await fetched(repo, { git, sshKey, knownHosts, ...access })).said;
    const noHosts = join(repo.scratch, 'no_hosts');
    writeFileSync(noHosts, '');

    expect(await saidWith({ knownHosts: noHosts })).toMatch(/host key is known/);
    expect(readFileSync(noHosts, 'utf8')).toBe('');
    expect(await saidWith({ knownHosts: wrongHosts })).toMatch(/Host key for .* has changed/);
    expect(await saidWith({ sshKey: newSshKey(repo.scratch, 'stranger') })).toMatch(/Permission denied/);
    expect(await saidWith({ sshKey: join(repo.scratch, 'absent') })).toMatch(/absent.*does not exist/);
    expect(await fetched(repo, { git, sshKey, knownHosts })).toMatchObject({ ids: ['hall'], said: '' });
  });

  test('a key is taken as a network share or a Windows editor leaves it', async () => {
    const repo = new TestRepo();
    repo.push(HOME);
    const { url: git, key, knownHosts } = await serveSsh(repo);
    for (const file of [key, knownHosts]) {
      writeFileSync(file, `\uFEFF${readFileSync(file, 'utf8').trim().replaceAll('\n', '\r\n')}`);
      chmodSync(file, 0o666);
    }
    expect(await fetched(repo, { git, sshKey: key, knownHosts })).toMatchObject({ ids: ['hall'], said: '' });
  });
});

describe('signed commits', () => {
  const UNSIGNED = expect.stringContaining('not signed by an allowed key');

  test.skipIf(lacks('ssh-keygen'))('only those of an allowed SSH key are taken', async () => {
    const repo = new TestRepo();
    const [ours, theirs] = [newSshKey(repo.scratch, 'ours'), newSshKey(repo.scratch, 'theirs')];
    const signers = { ssh: join(repo.scratch, 'signers') };
    const allow = (prefix, key) => writeFileSync(signers.ssh, prefix + readFileSync(`${key}.pub`, 'utf8'));
    repo.git('config', 'gpg.format', 'ssh');
    allow('', ours);

    const commit = repo.push(HOME);
    expect((await fetched(repo)).said).toBe('');
    expect(await fetched(repo, { signers }), 'though it is cached').toMatchObject({ commit, ids: [], said: UNSIGNED });
    repo.push({}, `-S${theirs}`);
    expect((await fetched(repo, { signers })).said).toEqual(UNSIGNED);
    repo.push({}, `-S${ours}`);
    expect(await fetched(repo, { signers })).toMatchObject({ ids: ['hall'], said: '' });
    allow('me@example.com namespaces="git" ', ours);
    expect((await fetched(repo, { signers })).said).toBe('');
    allow('', theirs);
    expect((await fetched(repo, { signers })).said, 'once its key is taken out').toEqual(UNSIGNED);
    writeFileSync(signers.ssh, '');
    expect((await fetched(repo, { signers })).said, 'with no key at all').toEqual(UNSIGNED);
  });

  test.skipIf(lacks('gpg-agent'))(
    "only those of an allowed PGP key are taken, whatever the user's gpg trusts",
    async () => {
      const repo = new TestRepo();
      const env = { PATH: process.env.PATH, HOME: repo.scratch };
      const gpg = (...args) => execFileSync('gpg', ['--batch', '--passphrase=', ...args], { env, stdio: 'pipe' });
      onTestFinished(() => void execFileSync('gpgconf', ['--kill', 'all'], { env }));
      for (const name of ['ours', 'theirs']) gpg('--quick-generate-key', `${name}@example.com`, 'ed25519');
      const signers = { pgp: join(repo.scratch, 'keys.asc') };
      writeFileSync(signers.pgp, gpg('--export', '--armor', '<ours@example.com>'));

      repo.push(HOME, '-S<theirs@example.com>');
      expect((await fetched(repo, { signers })).said).toEqual(UNSIGNED);
      repo.push({}, '-S<ours@example.com>');
      expect(await fetched(repo, { signers })).toMatchObject({ ids: ['hall'], said: '' });
      writeFileSync(signers.pgp, 'no key');
      expect((await fetched(repo, { signers })).said).toMatch(/PGP keys cannot be read/);
    },
  );
});
