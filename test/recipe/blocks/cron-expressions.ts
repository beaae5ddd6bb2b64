import fc from 'fast-check';

const MONTHS = ' JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC'.split(' ');
const DAYS = 'SUN MON TUE WED THU FRI SAT'.split(' ');

/** One part of a field: as we are given it, and in the spelling that every cron knows. */
function part(min: number, max: number, likely: number[], names: string[]) {
  const number = fc.oneof(fc.integer({ min, max }), fc.constantFrom(...likely));
  const range = fc.tuple(number, number).map((ends) => ends.sort((a, b) => a - b));
  const step = fc.integer({ min: 2, max: Math.ceil(max / 2) });
  const same = (text: string) => [text, text];
  return fc.oneof(
    number.map((value) => same(`${value}`)),
    number.map((value) => same(names[value] || `${value}`)),
    range.map(([a, b]) => same(`${a}-${b}`)),
    range.map(([a, b]) => [names[b] ? `${names[a]}-${names[b].toLowerCase()}` : `${a}-${b}`, `${a}-${b}`]),
    fc.tuple(range, step).map(([[a, b], by]) => same(`${a}-${b}/${by}`)),
    step.map((by) => same(`*/${by}`)),
    step.map((by) => [`/${by}`, `*/${by}`]),
    fc.tuple(number, step).map(([from, by]) => [`${from}/${by}`, `${from}-${max}/${by}`]),
  );
}

function field(min: number, max: number, stars: number, likely: number[], names: string[] = []) {
  const list = fc
    .array(part(min, max, likely, names), { minLength: 1, maxLength: 2 })
    .map((parts) => [0, 1].map((side) => parts.map((it) => it[side]).join(',')));
  return fc.oneof({ arbitrary: list, weight: 4 }, { arbitrary: fc.constant(['*', '*']), weight: stars });
}

/** Seeded expressions that often touch the last weekends of March and October 2027, and their small hours. */
export function cronExpressions(count: number, seconds = field(0, 59, 1, [0])) {
  const fields = [
    seconds,
    field(0, 59, 0, [0, 30]),
    field(0, 23, 1, [1, 2, 3]),
    field(1, 31, 5, [1, 27, 28, 30, 31]),
    field(1, 12, 8, [3, 10, 11], MONTHS),
    field(0, 7, 5, [0, 1, 6, 7], DAYS),
  ];
  return fc.sample(fc.tuple(fc.tuple(...fields), fc.boolean()), { seed: 8, numRuns: count }).map(([all, both]) => ({
    text: all.map(([ours]) => ours).join(' '),
    standard: all.map(([, theirs]) => theirs).join(' '),
    both,
  }));
}
