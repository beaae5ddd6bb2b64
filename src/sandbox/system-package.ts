import { existsSync } from 'node:fs';
import type { Problem } from '../text/problem.js';

interface SystemPackage {
  /** What it is, for a sentence. */
  what: string;
  /** How an installer's output shows that it is missing. */
  symptom: RegExp;
  apt: string;
  dnf: string;
  mac: string;
}

const PACKAGES = {
  compiler: {
    what: 'a C++ compiler',
    symptom:
      /command '[^']*(cc|\+\+|clang)' failed: No such file|cannot execute .cc1plus|invalid active developer path/,
    apt: 'g++',
    dnf: 'gcc-c++',
    mac: 'xcode-select --install',
  },
  headers: {
    what: "Python's header files",
    symptom: /Python\.h(: No such file|' file not found)/,
    apt: 'python3.14-dev',
    dnf: 'python3.14-devel',
    mac: 'brew install python@3.14',
  },
  pip: {
    what: 'Python 3 with pip or venv',
    symptom: /No module named '?(pip|ensurepip|venv)\b|ensurepip is not\s+available/,
    apt: 'python3-venv',
    dnf: 'python3-pip',
    mac: 'brew install python',
  },
  keyring: {
    what: "Debian's archive keys",
    symptom: /NO_PUBKEY|Missing key [0-9A-F]+/,
    apt: 'debian-archive-keyring',
    dnf: 'debian-keyring',
    mac: 'brew install python@3.14',
  },
} satisfies Record<string, SystemPackage>;

export function missingPackage(name: keyof typeof PACKAGES): Problem {
  return describe(PACKAGES[name]);
}

/** The system package whose absence explains a failed program's output, if one does. */
export function packageMissingIn(output: string): Problem | undefined {
  const missing = Object.values(PACKAGES).find(({ symptom }) => symptom.test(output));
  return missing && describe(missing);
}

function describe({ what, apt, dnf, mac }: SystemPackage): Problem {
  const linux = existsSync('/usr/bin/dnf') ? `sudo dnf install ${dnf}` : `sudo apt-get install ${apt}`;
  return {
    message: `Installing Home Assistant needs ${what}.`,
    hint: `Run \`${process.platform === 'darwin' ? mac : linux}\`, then try again.`,
  };
}
