import { type Command, Option } from 'commander';

export interface GitOptions {
  git?: string;
  ref?: string;
  path?: string;
  gitUser?: string;
  gitTokenFile?: string;
  sshKey?: string;
  knownHosts?: string;
  allowedSigners?: string;
  allowedPgpKeys?: string;
}

const OPTIONS: [flags: string, description: string, variable: string][] = [
  ['--git <url>', 'read the home from a repository: HTTPS, SSH or a path', 'GIT_URL'],
  ['--ref <ref>', 'a branch, a tag, a commit or a semver range of tags', 'GIT_REF'],
  ['--path <dir>', 'the folder of the home in the repository', 'GIT_PATH'],
  ['--git-token-file <file>', 'holds the token for HTTPS; or set HA_RECIPES_GIT_TOKEN', 'GIT_TOKEN_FILE'],
  ['--git-user <name>', 'the user name that goes with the token', 'GIT_USER'],
  ['--ssh-key <file>', 'the private key for SSH', 'SSH_KEY'],
  ['--known-hosts <file>', 'the host keys to trust', 'KNOWN_HOSTS'],
  ['--allowed-signers <file>', 'take only commits signed by these SSH keys', 'ALLOWED_SIGNERS'],
  ['--allowed-pgp-keys <file>', 'take only commits signed by these PGP keys', 'ALLOWED_PGP_KEYS'],
];

/** Each can be set in the environment, so that a container or a service names its repository once for all commands. */
export function withGitOptions(command: Command): Command {
  for (const [flags, description, variable] of OPTIONS)
    command.addOption(new Option(flags, description).env(`HA_RECIPES_${variable}`).helpGroup('Git options:'));
  return command;
}
