/**
 * JSON straight into the output buffer. It gives the same text as JSON.stringify, with characters that could act on a
 * terminal escaped. Most of a record's text is keys, names and flags, which are encoded once.
 */
import type { CachedPacket } from '../../../dissectors/cache.js';
import type { Values } from '../../../dissectors/core/record.js';
import { descriptions } from '../../../dissectors/core/registry.js';
import type { PduRecord } from '../../../dissectors/pdu/record.js';
import { Output } from '../../io/output.js';
import { putSnippet, type Snippet, snippet } from '../../io/snippet.js';
import { safeJson } from '../../util/escape.js';

const [QUOTE, COMMA, BACKSLASH, ZERO] = [0x22, 0x2c, 0x5c, 0x30];
/** It starts the commands of several CI logs. */
const HASH = 0x23;
const [OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [0x5b, 0x5d, 0x7b, 0x7d];
/** Room for a number or a literal, and for the punctuation after it. */
const SMALL = 32;
const [TRUE, FALSE, NULL] = ['true', 'false', 'null'].map(snippet);

/**
 * A key at one place in a record. Each TLV has its keys in the same order every time, so the member that followed last
 * time is nearly always the one that follows now.
 */
class Member {
  /** With the brace or comma before it, and the colon. */
  readonly text: Snippet;
  private likely: Member | undefined = undefined;
  private likelyKey = '';
  private followers: Map<string, Member> | undefined = undefined;
  private start: Member | undefined = undefined;

  constructor(text: string) {
    this.text = snippet(text);
  }

  next(key: string): Member {
    return (key === this.likelyKey && this.likely) || this.turnTo(key);
  }

  private turnTo(key: string): Member {
    this.followers ??= new Map();
    let member = this.followers.get(key);
    if (!member) {
      member = new Member(`${this.text.size > 0 ? ',' : '{'}${safeJson(JSON.stringify(key))}:`);
      this.followers.set(key, member);
    }
    this.likelyKey = key;
    return (this.likely = member);
  }

  /** What comes before the first key of the objects that this member holds. */
  inside(): Member {
    return (this.start ??= new Member(''));
  }
}

const ROOT = new Member('');
/** By the name of a TLV: that name in quotes, which the TLV's own keys follow. */
const names = new Map<string, Member>();
/** Records with the same flags share one frozen object, and so do the repeats of a PDU on one link. */
const frozenTexts = new WeakMap<object, Snippet>();
let scratch: Output | undefined;

function memberNamed(name: string): Member | undefined {
  let member = names.get(name);
  if (!member && descriptions.has(name)) names.set(name, (member = new Member(`"${name}"`)));
  return member;
}

function frozenText(object: object): Snippet | undefined {
  let text = frozenTexts.get(object);
  if (!text && Object.isFrozen(object)) {
    scratch ??= new Output(() => undefined);
    scratch.at = 0;
    writeJson(scratch, object);
    frozenTexts.set(object, (text = snippet(scratch.buffer.toString('utf8', 0, scratch.at))));
  }
  return text;
}

/** Returns where `size` bytes and a small value can be written. */
function room(out: Output, at: number, size: number): number {
  if (at + size + SMALL <= out.buffer.length) return at;
  out.at = at;
  out.reserve(size + SMALL);
  return out.at;
}

function putStringified(out: Output, at: number, value: string | number): number {
  out.at = at;
  out.write(safeJson(JSON.stringify(value)));
  return room(out, out.at, 0);
}

function putString(out: Output, at: number, text: string): number {
  const { length } = text;
  at = room(out, at, length);
  const { buffer } = out;
  buffer[at] = QUOTE;
  for (let i = 0; i < length; i++) {
    const code = text.charCodeAt(i);
    if (code < 0x20 || code > 0x7e || code === QUOTE || code === BACKSLASH || code === HASH)
      return putStringified(out, at, text);
    buffer[at + 1 + i] = code;
  }
  buffer[at + 1 + length] = QUOTE;
  return at + 2 + length;
}

function putNumber(out: Output, at: number, value: number): number {
  let rest = value | 0;
  if (rest !== value || rest < 0) return putStringified(out, at, value);
  const { buffer } = out;
  let end = at + 1;
  for (let limit = 10; rest >= limit && end < at + 10; limit = (limit * 10) | 0) end++;
  for (let i = end - 1; i > at; i--) {
    const tens = (rest / 10) | 0;
    buffer[i] = ZERO + rest - 10 * tens;
    rest = tens;
  }
  buffer[at] = ZERO + rest;
  return end;
}

/** With `until`, it stops before that key and leaves the object open. */
function putObject(out: Output, at: number, object: Values, start: Member, until?: string): number {
  let member = start;
  for (const key in object) {
    if (key === until) return at;
    const value = object[key];
    if (value === undefined) continue;
    member = member.next(key);
    at = room(out, at, member.text.size);
    at = putSnippet(out.view, at, member.text);
    if (typeof value === 'number') {
      at = putNumber(out, at, value);
      continue;
    }
    let known: Snippet | undefined;
    if (key === 'name' && typeof value === 'string') {
      const named = memberNamed(value);
      if (named) known = (member = named).text;
    } else if ((key === 'flags' || key === 'link') && typeof value === 'object' && value !== null) {
      known = frozenText(value);
    }
    if (known) {
      at = room(out, at, known.size);
      at = putSnippet(out.view, at, known);
    } else {
      at = putValue(out, at, value, member);
    }
  }
  at = room(out, at, 0);
  if (member === start) out.buffer[at++] = OPEN_OBJECT;
  out.buffer[at] = CLOSE_OBJECT;
  return at + 1;
}

/** The caller has made room for a small value. */
function putValue(out: Output, at: number, value: unknown, member: Member): number {
  if (typeof value === 'string') return putString(out, at, value);
  if (typeof value === 'number') return putNumber(out, at, value);
  if (typeof value !== 'object' || value === null)
    return putSnippet(out.view, at, value === true ? TRUE : value === false ? FALSE : NULL);
  if (!Array.isArray(value)) return putObject(out, at, value as Values, member.inside());
  out.buffer[at++] = OPEN_ARRAY;
  for (let i = 0; i < value.length; i++) {
    if (i > 0) out.buffer[at++] = COMMA;
    at = putValue(out, room(out, at, 0), value[i], member);
  }
  out.buffer[at] = CLOSE_ARRAY;
  return room(out, at + 1, 0);
}

/** Writes plain data on one line, with no newline. */
export function writeJson(out: Output, value: unknown): void {
  out.at = putValue(out, room(out, out.at, 0), value, ROOT);
}

/** Writes a PDU's record. What repeats an earlier PDU is copied from that one's text. */
export function writeRecord(out: Output, { record, repeat }: CachedPacket): void {
  // Diagnostics name their frame.
  if (!repeat || repeat.varies === 'entries' || record.diagnostics.length > 0) return writeJson(out, record);
  const firstRepeated = repeat.varies === 'nothing' ? 'pdu' : 'tlvs';
  out.at = putObject(out, out.at, record as Values & PduRecord, ROOT.inside(), firstRepeated);
  repeat.print(out, 'json', 0, () => {
    const members = Object.entries(record);
    for (const [key, value] of members.slice(members.findIndex(([key]) => key === firstRepeated))) {
      if (value === undefined) continue;
      out.write(`,"${key}":`);
      writeJson(out, value);
    }
    out.write('}');
  });
}

/** One document, with each item of its arrays on a line of its own. It is never one string, whatever its size. */
export function printDocument(out: Output, document: object): void {
  const members = Object.entries(document).filter(([, value]) => value !== undefined);
  out.line('{');
  members.forEach(([key, value], member) => {
    out.write(`  ${JSON.stringify(key)}: `);
    if (Array.isArray(value) && value.length > 0) {
      value.forEach((item, i) => {
        out.write(i === 0 ? '[\n    ' : ',\n    ');
        writeJson(out, item);
      });
      out.write('\n  ]');
    } else {
      writeJson(out, value);
    }
    out.line(member < members.length - 1 ? ',' : '');
  });
  out.line('}');
}
