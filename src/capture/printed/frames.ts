/** The LSPs of a run's texts as frames, once everything that can tell their system IDs has been read. */
import { type Printed, type UnknownPart, withStandIns } from '../../../dissectors/core/printed.js';
import { counted, idText } from '../../../dissectors/core/text.js';
import { type Frame, LINKTYPE_BARE_PDU } from '../../../dissectors/link/frame.js';
import { distinct, getOrAdd, groupBy, largest, someOf } from '../../util/collections.js';
import { timelessFrame } from '../parser.js';
import { unlessShown } from './dialect.js';
import { Evidence, instanceKey } from './evidence.js';
import { Join } from './join.js';
import type { Router } from './routers.js';
import type { Output, PrintedLsp, PrintedText, Section, TextWarning } from './text.js';

/** In a command. */
const ONE_LSP = /\.[0-9a-f]{2}-[0-9a-f]{2}\b/i;
const BITS_OFFSET = 26;
const [ATTACHED, IS_TYPE] = [0x08, 0x03];

export interface NamedText extends PrintedText {
  file: string;
}

export interface Rebuilt {
  frames: Frame[];
  /** Those that are newer than the captures have shown so far. */
  ahead: Frame[];
  warnings: TextWarning[];
}

/** Processes of one name are one. Otherwise each router's first process is taken to be the same as the others' first. */
function instancesOf(texts: readonly NamedText[]): Map<Section, number> {
  const instances = new Map<Section, number>();
  const byName = new Map<string | undefined, number>();
  for (const { sections } of texts) {
    for (const ofRouter of groupBy(sections, ({ output }) => output.host).values()) {
      const names = distinct(ofRouter.map(({ process }) => process));
      for (const name of names.filter((each) => !byName.has(each))) {
        const taken = new Set(
          names.map((each) => (name === undefined || each === undefined ? undefined : byName.get(each))),
        );
        let free = 0;
        while (taken.has(free)) free++;
        byName.set(name, free);
      }
      for (const section of ofRouter) instances.set(section, byName.get(section.process) ?? 0);
    }
  }
  return instances;
}

/** Captures are instance 0, so that number goes to the process whose LSPs they have. */
function putCapturedFirst(instances: Map<Section, number>, { byInstance }: Evidence): void {
  const isCaptured = ({ level, suffix, header }: PrintedLsp): boolean =>
    byInstance.has(instanceKey(level, suffix, header.sequence, header.checksum));
  const matches = [...instances].flatMap(([{ lsps }, instance]) =>
    lsps.filter(isCaptured).map(() => instance),
  );
  const captured = largest(groupBy(matches, Number).values())?.[0] ?? 0;
  for (const [section, instance] of instances)
    if (instance === captured || instance === 0) instances.set(section, captured - instance);
}

/** Where the IS type is not printed, the levels and the attached bit tell it, except for level 1 alone. */
function fillInType(lsp: PrintedLsp, owner: Router): UnknownPart[] {
  const { bits } = lsp.header;
  if (bits & IS_TYPE) return [];
  const isLevel2 = owner.lsps.some(({ level, header }) => level === 2 || header.bits & ATTACHED);
  lsp.bytes[BITS_OFFSET] = bits | (isLevel2 ? 3 : 1);
  return isLevel2 ? [] : ['is-type'];
}

/** What holds for all the LSPs of a section. */
function hiddenIn(
  { dialect, output: { shown, command }, lsps, isWhole }: Section,
  join: Join,
): UnknownPart[] {
  if (!dialect) return [];
  // Few versions are known to print these, so a text has to show that it does.
  const parts: UnknownPart[] = [
    'bytes',
    'authentication',
    ...unlessShown(shown, 'capability-ipv6-ids', 'aslas'),
    ...dialect.unknown(shown, command),
  ];
  if (!isWhole && lsps.some((lsp) => join.listsAbsent(lsp))) parts.push('lsps');
  if (ONE_LSP.test(command)) parts.push('fragments');
  return parts;
}

/** Only its attribute flags mark a locator that was leaked up. A router seldom owns two of one algorithm. */
function mayLeakLocators({ level }: PrintedLsp, owner: Router): boolean {
  const fragments = new Map(
    owner.lsps.flatMap((lsp) => (lsp.level === 2 ? [[lsp.suffix, lsp.locators]] : [])),
  );
  const algorithms = [...fragments.values()].flat();
  return level === 2 && new Set(algorithms).size < algorithms.length;
}

function unknownIn(lsp: PrintedLsp, join: Join, { shown }: Output): UnknownPart[] {
  const parts = [...lsp.unknown, ...fillInType(lsp, join.routersIn(lsp)[0])];
  if (lsp.header.length === undefined) parts.push('length');
  if (
    lsp.locators.length > 0 &&
    !shown.has('locator-origins') &&
    mayLeakLocators(lsp, join.routersIn(lsp)[0])
  )
    parts.push('locator-origins');
  if (join.fillIn(lsp)) parts.push('system-ids');
  if (join.unjoined.length > 0 || join.ambiguous.has(lsp)) parts.push('neighbors');
  return parts;
}

function joinWarnings({ dialect, lsps }: Section, join: Join): TextWarning[] {
  const { unjoined, ambiguous } = join;
  const doubtful = lsps.find((lsp) => ambiguous.has(lsp));
  const first = lsps.find((lsp) => lsp === unjoined.at(0)?.lsps[0]);
  const names = someOf(unjoined.map(({ name }) => name));
  const messages: [PrintedLsp | undefined, string][] = [
    [
      first,
      `no input shows the system ID of ${counted(unjoined.length, 'router')} (${names}), so links are missing; add the output of "${dialect?.hostnameCommand}"`,
    ],
    [doubtful, 'this LSP lists a neighbor by a name that several routers have, so its links are uncertain'],
  ];
  return messages.flatMap(([lsp, message]) => (lsp ? { kind: 'unjoined', line: lsp.line, message } : []));
}

export function rebuild(texts: readonly NamedText[], captured: Iterable<Uint8Array>): Rebuilt[] {
  const evidence = new Evidence();
  for (const pdu of captured) evidence.add(pdu);
  const instances = instancesOf(texts);
  putCapturedFirst(instances, evidence);
  for (const { dialect, lsps } of instances.keys())
    if (!dialect) for (const { bytes } of lsps) evidence.add(bytes);
  const table = texts.flatMap((text) => text.table);
  const joins = new Map<number | undefined, Join>();
  for (const [instance, sections] of groupBy(instances.keys(), (section) => instances.get(section)))
    joins.set(
      instance,
      new Join(
        sections.filter(({ dialect }) => dialect),
        table,
        evidence,
      ),
    );
  // Most LSPs of a text lack the same.
  const lists = new Map<string, UnknownPart[]>();

  return texts.map(({ file, sections, warnings }) => {
    const result: Rebuilt = { frames: [], ahead: [], warnings: [...warnings] };
    for (const section of sections) {
      const { dialect, format, process } = section;
      const instance = instances.get(section) ?? 0;
      const join = joins.get(instance) as Join;
      const hidden = hiddenIn(section, join);
      result.warnings.push(...joinWarnings(section, join));
      for (const lsp of section.lsps) {
        const parts = dialect ? distinct([...hidden, ...unknownIn(lsp, join, section.output)]) : hidden;
        const names = distinct(join.routersIn(lsp))
          .filter(
            ({ name, systemId, lsps }) =>
              name !== systemId && !(systemId && lsps.some(({ hostname }) => hostname)),
          )
          .map(({ name, systemId, standIn }) => ({
            systemId: systemId ?? withStandIns(standIn),
            hostname: name,
          }));
        const unknown = getOrAdd(lists, parts.join(), () => parts);
        const printed: Printed = { format, file, line: lsp.line, process, instance, unknown, names };
        const text = { printed, lines: lsp.lines, length: lsp.header.length };
        const frame = { ...timelessFrame(lsp.bytes, LINKTYPE_BARE_PDU), number: lsp.line, text };
        result.frames.push(frame);
        const captured = evidence.sequences.get(`${lsp.level} ${idText(lsp.bytes, 12, 8)}`) ?? Infinity;
        if (captured < lsp.header.sequence) result.ahead.push(frame);
      }
    }
    result.frames.sort((a, b) => a.number - b.number);
    return result;
  });
}
