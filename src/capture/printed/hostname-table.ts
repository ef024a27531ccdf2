/** `show isis hostname`, which FRR, Cisco, Junos and EOS print nearly alike. */

export const TABLE_HEADING = /^(?:Level\s+)?System ?ID\s+(?:Dynamic )?Host ?name/i;

const ROW =
  /^(?:L?[12][,/L12-]*\s+)?\*?\s*([0-9a-f]{4}\.[0-9a-f]{4}\.[0-9a-f]{4})(?:\.00)?\*?\s+(\S+)(?:\s+(?:Static|Dynamic|\*))?$/i;

export interface NamedSystem {
  systemId: string;
  hostname: string;
  process?: string;
}

export function tableRow(text: string): NamedSystem | undefined {
  const match = ROW.exec(text);
  return match ? { systemId: match[1].toLowerCase(), hostname: match[2] } : undefined;
}
