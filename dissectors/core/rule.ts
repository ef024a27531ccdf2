import type { Severity } from './record.js';

export interface Rule {
  name: string;
  severity: Severity;
  /** When the rule fires. */
  summary: string;
  reference: string;
  /** What to do about it. */
  advice: string;
  /** The message differs from frame to frame, so repeats are counted per router and not per message. */
  countedPerRouter?: true;
  /** A more general rule. To ignore that one ignores this one too. */
  partOf?: string;
}

/** Every rule of the modules loaded so far, by name. */
export const rules = new Map<string, Rule>();

export function rule(definition: Rule): Rule {
  if (rules.has(definition.name)) throw new Error(`rule ${definition.name} is defined twice`);
  rules.set(definition.name, definition);
  return definition;
}
