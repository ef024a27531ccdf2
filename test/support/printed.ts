/** Databases in the manner of FRR, for networks that a test or the benchmark makes up. */

export const systemIdOf = (n: number): string => `0000.0000.${n.toString(16).padStart(4, '0')}`;

export interface PrintedLink {
  to: number;
  metric: number;
  subnet?: string;
  /** Further lines below the neighbor. */
  details?: string[];
}

/** Router n, from 1 on, is `rtN` and has `links[n - 1]`. */
export function frrDatabase(
  links: readonly (readonly PrintedLink[])[],
  more: (n: number) => string[] = () => [],
): string {
  const lsps = links.map((own, i) =>
    [
      `${`rt${i + 1}.00-00`.padEnd(21)}     300   0x00000003  0x9f8e    1116    0/0/0`,
      '  Protocols Supported: IPv4, IPv6',
      '  Area Address: 49.0001',
      `  Hostname: rt${i + 1}`,
      ...own.flatMap(({ to, metric, details = [] }) => [
        `  Extended Reachability: ${systemIdOf(to)}.00 (Metric: ${metric})`,
        ...details,
      ]),
      `  Extended IP Reachability: 192.${i >> 8}.${i & 255}.1/32 (Metric: 10)`,
      ...own.flatMap(({ subnet, metric }) =>
        subnet ? `  Extended IP Reachability: ${subnet} (Metric: ${metric})` : [],
      ),
      ...more(i + 1),
      '',
    ].join('\n'),
  );
  const title =
    'IS-IS Level-2 link-state database:\nLSP ID                  PduLen  SeqNumber   Chksum  Holdtime  ATT/P/OL';
  return `Area 1:\n${title}\n${lsps.join('\n')}\n    ${links.length} LSPs\n\n`;
}
