configuration:
  prune:
    name: Prune
    description: Delete the automations and helpers of an instance that has left the home.
  log_level:
    name: Log level
    description: How much the Log tab shows.
  git_url:
    name: Git repository
    description: Read the home from this HTTPS or SSH address. Leave it empty to use the add-on's own folder.
  git_ref:
    name: Branch or tag
    description: A branch, a tag, a commit or a range of tags such as ^1.2. Without it, the default branch.
  git_path:
    name: Folder in the repository
    description: Where the home is. Without it, the root.
  git_interval:
    name: Seconds between polls
    description: How often the repository and the recipe sources are checked. Without it, 60.
  git_token:
    name: Access token
    description: For a private repository over HTTPS. It only needs to read.
  git_user:
    name: User name for the token
    description: Only for a token that comes with a name of its own, such as a GitLab deploy token.
  ssh_key:
    name: SSH key file
    description: A private key without a passphrase, in the add-on's folder.
  known_hosts:
    name: Known hosts file
    description: The public keys of the SSH server, in the add-on's folder. Any other server is refused.
  allowed_signers:
    name: Allowed SSH signers file
    description: Take only commits signed by one of these public SSH keys, in the add-on's folder.
  allowed_pgp_keys:
    name: Allowed PGP keys file
    description: Take only commits signed by one of these public PGP keys, in the add-on's folder.
  webhook_secret:
    name: Webhook secret
    description: Lets your git server announce a push at /webhook. Open the port under Network as well.
network:
  8099/tcp: Webhook, health and metrics. Not needed for the web app.
