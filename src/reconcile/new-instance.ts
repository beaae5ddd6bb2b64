import type { Home } from '../home/load.js';
import { allSecrets } from '../home/peek.js';
import { parseInstance } from '../recipe/instance.js';
import { documentOf } from '../text/document.js';
import type { JsonMap } from '../text/json.js';
import { collecting, type Problem } from '../text/problem.js';
import { planOffline } from './offline.js';
import type { Site } from './site.js';
import { survey } from './survey.js';

/** What speaks against adding this instance to the home. Without a site its things are not checked. */
export async function checkNewInstance(
  site: Site | undefined,
  home: Home,
  id: string,
  declaration: JsonMap,
): Promise<Problem[]> {
  const problems: Problem[] = [];
  const instance = collecting(problems, () =>
    parseInstance(id, documentOf({ [id]: declaration }, ''), allSecrets(home.dir)),
  );
  if (instance) {
    const wishes = { ...home, instances: [...home.instances, instance] };
    const { instances } = site ? (await survey(site, wishes, { lookOnly: true })).plan : planOffline(wishes);
    problems.push(
      ...instances
        .filter((it) => (it.instance?.origin?.parent.id ?? it.id) === id)
        .flatMap(({ errors, blocked }) => [...errors, ...blocked]),
    );
  }
  // It has no file yet.
  return problems.map((problem) => (problem.at?.file === '' ? { ...problem, at: undefined } : problem));
}
