import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';

const FILES = ['dissectors', 'src'].flatMap((folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, name)),
);

function importsOf(file, withTypes) {
  const found = readFileSync(file, 'utf8').matchAll(
    /^(?:import|export) (type )?(?:[^;']*from )?'(\.[^']*)\.js'/gm,
  );
  return [...found]
    .filter(([, isType]) => withTypes || !isType)
    .map(([, , path]) => join(dirname(file), `${path}.ts`));
}

function circles(withTypes) {
  const cleared = new Set();
  const from = (file, trail) => {
    if (trail.includes(file)) return [[...trail.slice(trail.indexOf(file)), file].join(' > ')];
    if (cleared.has(file)) return [];
    cleared.add(file);
    return importsOf(file, withTypes).flatMap((next) => from(next, [...trail, file]));
  };
  return FILES.flatMap((file) => from(file, []));
}

test('no file imports a value from itself, however indirectly', () => {
  expect(importsOf(join('dissectors/core/walker.ts'), false)).toContain(join('dissectors/core/reader.ts'));
  expect(circles(false)).toEqual([]);
});

// A circle of types makes a file as hard to read alone as any other.
test('nor a type, except in the model of the network', () => {
  expect(circles(true).filter((circle) => !/^src.network\b/.test(circle))).toEqual([]);
});
