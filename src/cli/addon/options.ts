import * as z from 'zod';
import { LOG_LEVELS } from '../../daemon/log.js';
import { readText } from '../../text/file.js';
import { ProblemError } from '../../text/problem.js';

/** A field that was cleared in the form comes as empty text. */
const text = z
  .string()
  .trim()
  .nullish()
  .transform((value) => value || undefined);

/** As in the `schema` of config.yaml. */
export const optionsSchema = z.object({
  git_url: text,
  git_ref: text,
  git_path: text,
  git_token: text,
  git_user: text,
  git_interval: z.int().min(1).nullish(),
  ssh_key: text,
  known_hosts: text,
  allowed_signers: text,
  allowed_pgp_keys: text,
  webhook_secret: text,
  prune: z.boolean().default(false),
  log_level: z.enum(LOG_LEVELS).default('info'),
});

export type AddonOptions = z.infer<typeof optionsSchema>;

/** No message repeats a value, as some are secrets. */
export function readOptions(file: string): AddonOptions {
  const hint = "Correct it on the add-on's Configuration tab.";
  const { text: json } = readText(file);
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    throw new ProblemError({ at: { file }, message: 'This is not JSON.', hint });
  }
  const { data, error } = optionsSchema.safeParse(value);
  if (data) return data;
  throw new ProblemError(error.issues.map(({ path, message }) => ({ subject: path.join('.'), message, hint })));
}
