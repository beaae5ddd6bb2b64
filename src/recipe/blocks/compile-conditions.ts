import { own } from '../../text/json.js';
import { nestingKeys } from './block.js';
import { CONDITION_BLOCKS } from './index.js';
import type { Node } from './node.js';
import { Options } from './options.js';
import { checkName } from './spelling.js';
import type { Workshop } from './workshop.js';

const SHARED_KEYS = ['alias', 'note', 'enabled', 'continue_on_error'];

export function compileCondition(source: Node, workshop: Workshop): Node {
  let node = source;
  for (const key of nestingKeys(source)) node = node.update(key, (inner) => compileConditions(inner, workshop));
  const nameNode = node.get('condition');
  const name = nameNode?.text ?? '';
  const block = own(CONDITION_BLOCKS, name);
  if (!block) {
    if (nameNode) checkName(name, 'condition', nameNode, workshop);
    for (const key of nameNode ? [] : node.keys.filter((it) => own(CONDITION_BLOCKS, it))) {
      workshop.fault(node, `${key} has no short form.`, `Write \`condition: ${key}\`, with its options beside it.`);
    }
    return node;
  }
  const options = new Options(node, name, workshop).allow([...block.keys, ...SHARED_KEYS, 'condition']);
  return workshop.bounded(node.derive({ ...block.compile(options, workshop), ...node.pick(...SHARED_KEYS) }));
}

export function compileConditions(list: Node, workshop: Workshop): Node {
  return list.each((item) => compileCondition(item, workshop));
}
