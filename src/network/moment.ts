/** `--at`: the point at which to stop reading. */
import { UserError } from '../io/errors.js';

const DAY = 86400;
/** A whole number this large is a time since 1970; no capture has as many frames. */
const EARLIEST_EPOCH = 1e9;

export interface Cutoff {
  frame?: number;
  /** Given the time of the capture's first frame. */
  time?: (start: number) => number;
}

export function parseCutoff(text: string): Cutoff {
  if (/^\d+$/.test(text) && Number(text) > 0 && Number(text) < EARLIEST_EPOCH) return { frame: Number(text) };
  if (/^\d+(?:\.\d+)?$/.test(text) && Number(text) >= EARLIEST_EPOCH) return { time: () => Number(text) };
  const after = /^\+(\d+(?:\.\d+)?)s?$|^(\d+(?:\.\d+)?)s$/.exec(text);
  if (after) return { time: (start) => start + Number(after[1] || after[2]) };

  const [, date, hours, minutes, seconds = '0', zone = 'Z'] =
    /^(?:(\d{4}-\d\d-\d\d)[T ])?([01]?\d|2[0-3]):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(Z|[+-]\d\d:\d\d)?$/i.exec(
      text,
    ) ?? [];
  const midnight = Date.parse(`${date || '1970-01-01'}T00:00:00${zone.toUpperCase()}`) / 1000;
  if (!hours || Number.isNaN(midnight)) {
    throw new UserError(
      `--at ${text}: give a frame number, a UTC time such as 05:42:30 or 2026-12-20T05:42:30Z, or +SECONDS`,
    );
  }
  const time = midnight + 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  // A time of day is the one nearest to the capture's start, counting an hour back and the rest forward.
  return { time: (start) => (date ? time : time + DAY * Math.ceil((start - 3600 - time) / DAY)) };
}
