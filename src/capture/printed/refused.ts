/** Databases that are recognized and cannot be read, with what would work. */
import type { Dialect } from './dialect.js';
import { junos } from './dialects/junos.js';

const OTHERWISE =
  'print it on a router of the same network that runs FRR, IOS, IOS XR, Junos, EOS or SR OS, or capture the LSPs';

export function summaryFault({ name, command }: Dialect): string {
  return `is a summary of ${/^[AEIOF]/.test(name) ? 'an' : 'a'} ${name} database, without the TLVs of its LSPs; run "${command}"`;
}

const REFUSED: [sign: RegExp, reason: string][] = [
  [
    /^IS-IS Process: .* LSP database|Lifetime\s+A\/P\/O\/T/,
    `is the IS-IS database of NX-OS, which is not supported; ${OTHERWISE}`,
  ],
  [
    /^Database information for IS-?IS|Seq Num\s+Checksum\s+Hold[tT]ime\s+Length\s+ATT\/P\/OL/,
    `is the IS-IS database of Huawei VRP or H3C Comware, which is not supported; ${OTHERWISE}`,
  ],
  [
    /^(?:Rtr|Router) \S+ ISIS Instance \d+ Database|^Displaying Level \d database/,
    `is the IS-IS database of SR OS as text, which is not supported; run 'info json /state router "Base" isis' in the MD-CLI`,
  ],
  [/^LSP ID\s+Sequence Checksum Lifetime Attributes/, summaryFault(junos)],
  [
    /"(?:seqNumber|seq-number)": ?"0x/,
    `is the IS-IS database of FRR as JSON, which is not supported; run "show isis database detail" without "json"`,
  ],
  [
    /<isis-database-information|"isis-database-information"/,
    'is the IS-IS database of Junos as XML or JSON, which is not supported; run "show isis database extensive | no-more"',
  ],
  [
    /"isisInstances"/,
    'is the IS-IS state of EOS as JSON, which is not supported; run "show isis database detail" without "| json"',
  ],
];

export function refusalIn(text: string): string | undefined {
  return REFUSED.find(([sign]) => sign.test(text))?.[1];
}
