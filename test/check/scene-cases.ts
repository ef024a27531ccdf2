// A fault has the severity and rule of its one finding, a pattern for its router and text, and plays it or, with `false`, its healthy twin.
import { ip, node, reach, system, text, tlv, u16, u32 } from '../support/wire.js';
import { DOWN, INITIALIZING, KEY, times, UP } from './scenes.js';

const FILLER = tlv(251, '00'.repeat(250)).repeat(5);
const TRIO = [1, 2, 3];
const up = (s, from, to, ids = [1, 2], options = {}) => {
  for (const time of times(from, to, 10)) for (const id of ids) s.hello(time, id, UP, options);
};

function healthy(s) {
  s.up(40);
  s.exchange();
}

/** r1 and r2 agree at first. r2 then sends `lsp` every 5 s, `count` times, or once if r1 acknowledges it. */
function resend(s, lsp, count, isIgnored, end = 10 + 5 * count) {
  s.up(end);
  s.exchange();
  if (isIgnored) for (const time of times(11, 6 + 5 * count, 5)) s.send(time, 2, lsp);
  else s.flood(11, 2, lsp);
}

/** r2 generates its LSP `count` times, with the options that `make` gives for each. */
function regenerate(s, count, interval, make) {
  s.up(10 + count * interval);
  s.exchange();
  for (let i = 0; i < count; i++)
    s.flood(6 + i * interval, 2, s.lsp(2, [1], { sequence: 3 + i, ...make(i) }));
}

/** The hellos are signed with `hellos`, and the LSPs and SNPs of each router with its own key. */
function keyed(s, keys, { end = 40, hellos, accepts = () => keys[1] === keys[2], csnps = true } = {}) {
  s.up(end, { 1: { key: hellos }, 2: { key: hellos } });
  const lsps = { 1: s.lsp(1, [2], { key: keys[1] }), 2: s.lsp(2, [1], { key: keys[2] }) };
  for (const [id, other] of [
    [1, 2],
    [2, 1],
  ]) {
    for (const time of accepts(other) ? [1] : times(1, end, 5)) s.send(time, id, lsps[id]);
    if (accepts(id)) s.snp(2, id, [lsps[other]], { key: keys[id] });
    for (const time of csnps ? times(4, end, 10) : [])
      s.csnp(time, id, accepts(id) ? [lsps[1], lsps[2]] : [lsps[id]], keys[id]);
  }
}

/** r3 joins the LAN of r1 and the DIS r2 at 30 s. `then` plays what follows the next CSNP, given r1's older LSP. */
function join(s, then, { wasKnown = false } = {}) {
  const lan = [2, 2];
  const [old, own] = [s.lsp(1, [lan]), s.lsp(3, [lan])];
  const before = [old, s.lsp(2, [lan]), s.lsp(lan, [1, 2])];
  const renewed = [s.lsp(2, [lan], { sequence: 3 }), s.lsp(lan, TRIO, { sequence: 3 })];
  const priority = (id) => (id === 2 ? 100 : 64);
  s.lan([1, 2], 80, (id, time) => ({
    priority: priority(id),
    heard: time > 30 ? [3 - id, 3] : time > 0 ? [3 - id] : [],
  }));
  s.lanHello(30, 3, [], [3, 1]);
  for (const time of times(31, 81, 10)) s.lanHello(time, 3, [1, 2], lan);
  for (const lsp of before) s.send(2, lsp[17], lsp);
  for (const time of times(5, 25, 10)) s.csnp(time, 2, wasKnown ? [...before, own] : before);
  s.send(32, 2, ...renewed);
  s.send(32, 3, own);
  for (const time of times(35, 80, 10)) s.csnp(time, 2, [old, ...renewed, own]);
  then(old);
}

const requestFor = (s, lsp) => s.snp(36, 3, [Buffer.from(lsp).fill(0, 20, 26)]);

export const FAULTS = [
  [
    'r3 joins a LAN, and ignores the CSNPs',
    'error lsp-not-flooded',
    /^r3 .*r3 never asks .* CSNPs of r2/,
    (s, bad) =>
      join(s, (old) => {
        if (bad) return;
        requestFor(s, old);
        s.send(37, 2, old);
      }),
  ],
  // Adjacency
  [
    'r2 stays Initializing while r1 is Up',
    'error adjacency-not-up',
    /^r[12] .*r2.*Initializing/,
    (s, bad) => {
      if (!bad) return healthy(s);
      for (const time of times(0, 40, 10)) {
        s.hello(time, 1, UP);
        s.hello(time, 2, INITIALIZING);
      }
      for (const time of times(1, 40, 5)) s.send(time, 1, s.lsp(1, [2]));
      s.send(0, 2, s.lsp(2, []));
    },
  ],
  [
    'r2 falls back to Down while r1 stays Up',
    'error adjacency-not-up',
    /^r[12] .*Down.*Up/,
    (s, bad) => {
      s.up(20);
      s.exchange();
      up(s, 30, 70, [1]);
      for (const time of times(30, 70, 10)) s.hello(time, 2, bad ? DOWN : UP);
    },
  ],
  [
    'r2 keeps falling back, and r1 stays Up',
    'warning adjacency-flapping',
    /^r[12] .*flap/,
    (s, bad) => {
      s.up(20);
      s.exchange();
      up(s, 30, 110, [1]);
      times(30, 110, 10).forEach((time, i) => s.hello(time, 2, bad && i % 2 ? DOWN : UP));
    },
  ],
  [
    'the handshake never gets past Initializing, and starts anew',
    'error adjacency-not-up',
    /^r[12] .*hear/,
    (s, bad) => {
      if (!bad) return healthy(s);
      s.send(0, 1, s.lsp(1, []));
      s.send(0, 2, s.lsp(2, []));
      times(0, 90, 10).forEach((time, i) => {
        s.hello(time, 1, DOWN);
        s.hello(time, 2, i % 2 ? DOWN : INITIALIZING);
      });
    },
  ],
  [
    'r2 changes its circuit ID with each hello',
    'error stale-circuit-id',
    /^r2 .*circuit/i,
    (s, bad) => {
      if (!bad) return healthy(s);
      s.send(0, 1, s.lsp(1, []));
      s.send(0, 2, s.lsp(2, []));
      times(0, 60, 10).forEach((time, i) => {
        s.hello(time, 1, INITIALIZING, { echoes: i + 1 });
        s.hello(time, 2, DOWN, { circuit: i + 2 });
      });
    },
  ],
  [
    'r2 names the system ID that r1 had',
    'error stale-circuit-id',
    /^r2 .*stale-circuit-id/,
    (s, bad) => {
      s.up(20);
      s.exchange();
      for (const time of times(30, 90, 10)) {
        s.hello(time, 1, bad ? DOWN : UP);
        s.hello(time, 2, UP, { names: bad ? 7 : 1 });
      }
    },
  ],
  [
    'r2 falls silent, and r1 stays Up past the hold time',
    'error adjacency-not-up',
    /^r[12] .*hold time/,
    (s, bad) => {
      s.up(20);
      s.exchange();
      up(s, 30, 120, bad ? [1] : [1, 2]);
    },
  ],
  [
    'a hold time of 0',
    'error hold-time-too-short',
    /^r2 .*hold/i,
    (s, bad) => {
      s.up(40, { 2: { hold: bad ? 0 : 30 } });
      s.exchange();
    },
  ],
  [
    'a hold time equal to the hello interval',
    'error hold-time-too-short',
    /^r2 .*hold/,
    (s, bad) => {
      s.up(60, { 2: { hold: bad ? 10 : 30 } });
      s.exchange();
    },
  ],
  [
    'a short hold time on a LAN',
    'error hold-time-too-short',
    /^r1 .*hold/,
    (s, bad) => {
      s.lan(TRIO, 60, (id) => ({ hold: bad && id === 1 ? 3 : 30 }));
      s.lanExchange(s.lanLsps(TRIO), 3, 60);
    },
  ],
  [
    'a short hold time, so that r2 never gets past Down',
    'error hold-time-too-short',
    /^r2 .*hold/,
    (s, bad) => {
      if (!bad) return healthy(s);
      s.send(0, 1, s.lsp(1, []));
      s.send(0, 2, s.lsp(2, []));
      for (const time of times(0, 60, 10)) {
        s.hello(time, 2, DOWN, { hold: 3 });
        s.hello(time + 5, 1, DOWN);
      }
    },
  ],

  [
    'r3 is passive on a LAN of two others',
    'warning hellos-unanswered',
    /^r3 .*passive/,
    (s, bad) => {
      const subnet = { tlvs: reach('10.0.0.0/24', 10) };
      const lsps = [s.lsp(1, [[2, 2]], subnet), s.lsp(2, [[2, 2], 3], subnet), s.lsp([2, 2], [1, 2])];
      s.lan([1, 2], 40);
      s.lanExchange(lsps, 2, 0);
      s.send(2, 2, s.lsp(3, [2], bad ? subnet : {}));
    },
  ],
  [
    'r1 has no LSP, and nobody answers it on a subnet of r2',
    'warning hellos-unanswered',
    /^r2 .*answers/,
    (s, bad) => {
      for (const time of times(0, 40, 10)) s.hello(time, 1, DOWN);
      s.send(1, 2, s.lsp(2, [], { tlvs: reach(bad ? '10.0.0.0/24' : '10.0.1.0/24', 10) }));
    },
  ],

  // The DIS
  [
    'r1 does not hear the DIS, and elects another',
    'error adjacency-not-up',
    /^r1 .*disagree about the DIS/,
    (s, bad) => {
      s.lan(TRIO, 40, (id) => (bad && id === 1 ? { heard: [2], lanId: [2, 2] } : {}));
      s.lanExchange([s.lsp(1, [[bad ? 2 : 3, 2]]), ...s.lanLsps(TRIO).slice(1)], 3, 40);
    },
  ],
  [
    'each claims to be the DIS',
    'error lan-id-mismatch',
    /^r1 .*DIS/,
    (s, bad) => {
      s.lan([1, 2], 40, (id) => (bad ? { lanId: [id, 2] } : {}));
      s.lanExchange(
        bad ? [1, 2].flatMap((id) => [s.lsp(id, [[id, 2]]), s.lsp([id, 2], [1, 2])]) : s.lanLsps([1, 2]),
        2,
        40,
      );
    },
  ],
  [
    'each names the other as the DIS',
    'error invalid-pseudonode',
    /^r[12] .*DIS/,
    (s, bad) => {
      s.lan([1, 2], 40, (id) => (bad ? { lanId: [3 - id, 2] } : {}));
      s.lanExchange(bad ? [1, 2].map((id) => s.lsp(id, [[3 - id, 2]])) : s.lanLsps([1, 2]), 2, bad ? 0 : 40);
    },
  ],
  [
    'the DIS has pseudonode number 0',
    'error invalid-pseudonode',
    /^r2 .*pseudonode/,
    (s, bad) => {
      s.lan([1, 2], 40, () => ({ lanId: [2, bad ? 0 : 2] }));
      s.lanExchange(bad ? [s.lsp(1, [2]), s.lsp(2, [2])] : s.lanLsps([1, 2]), 2, 40);
    },
  ],
  [
    'the DIS has pseudonode number 0, for a few seconds',
    'error invalid-pseudonode',
    /^r2 .*pseudonode/,
    (s, bad) => {
      s.lan([1, 2], 10, () => ({ lanId: [2, bad ? 0 : 2] }));
      s.lanExchange(bad ? [s.lsp(1, [2]), s.lsp(2, [1])] : s.lanLsps([1, 2]), 2, 10);
    },
  ],
  [
    'a member keeps a LAN ID of zero',
    'error lan-id-mismatch',
    /^r1 .*LAN ID/,
    (s, bad) => {
      s.lan([1, 2], 40, (id) => (bad && id === 1 ? { lanId: [0, 0] } : {}));
      s.lanExchange([s.lsp(1, [bad ? [0, 0] : [2, 2]]), ...s.lanLsps([1, 2]).slice(1)], 2, 40);
    },
  ],
  [
    'the LSP of a member names another pseudonode than its hellos',
    'error neighbor-without-lsp',
    /^r1 .*pseudonode/,
    (s, bad) => {
      s.lan([1, 2], 40);
      s.lanExchange([s.lsp(1, [[2, bad ? 1 : 2]]), ...s.lanLsps([1, 2]).slice(1)], 2, 40);
    },
  ],
  [
    'the DIS generates no pseudonode',
    'error invalid-pseudonode',
    /^r2 .*pseudonode/,
    (s, bad) => {
      s.lan([1, 2], 40);
      s.lanExchange(s.lanLsps([1, 2]).slice(0, bad ? 2 : 3), 2, 40);
    },
  ],
  [
    'nobody acts as the DIS',
    'error invalid-pseudonode',
    /^r2 .*pseudonode/,
    (s, bad) => {
      s.lan([1, 2], 60);
      s.lanExchange(s.lanLsps([1, 2]).slice(0, bad ? 2 : 3), 2, bad ? 0 : 60);
    },
  ],
  [
    'the pseudonode leaves out a member',
    'error one-way-link',
    /^r3 .*r3\.02.*r1/,
    (s, bad) => {
      s.lan(TRIO, 60);
      s.lanExchange([...s.lanLsps(TRIO).slice(0, 3), s.lsp([3, 2], bad ? [2, 3] : TRIO)], 3, 60);
    },
  ],
  [
    'a member leaves out the pseudonode',
    'error one-way-link',
    /^r1 /,
    (s, bad) => {
      s.lan(TRIO, 70);
      s.lanExchange([s.lsp(1, bad ? [] : [[3, 2]]), ...s.lanLsps(TRIO).slice(1)], 3, 70);
    },
  ],
  [
    'the pseudonode lists itself',
    'error invalid-pseudonode',
    /^r2 .*[Pp]seudonode/,
    (s, bad) => {
      s.lan([1, 2], 40);
      s.lanExchange([...s.lanLsps([1, 2]).slice(0, 2), s.lsp([2, 2], [1, bad ? [2, 2] : 2])], 2, 40);
    },
  ],
  [
    'the pseudonode is purged while the LAN names it',
    'error lsp-expired',
    /^r2 .*purged/,
    (s, bad) => {
      s.lan([1, 2], 60);
      s.lanExchange(s.lanLsps([1, 2]), 2, 20);
      if (bad) s.send(22, 2, s.purge([2, 2]));
    },
  ],
  [
    'the DIS hears nobody',
    'error adjacency-not-up',
    /^r3 .*hear/,
    (s, bad) => {
      s.lan(TRIO, 40, (id) => (!bad ? {} : id === 3 ? { heard: [] } : { lanId: [2, 2] }));
      s.lanExchange(bad ? s.lanLsps([1, 2]) : s.lanLsps(TRIO), bad ? 2 : 3, 40);
    },
  ],

  // Neighbors
  [
    'equal link-local addresses',
    'error duplicate-interface-address',
    /^r[12] .*fe80::1/,
    (s, bad) => {
      s.up(40, bad ? { 2: { addresses: tlv(132, ip('10.0.0.2')) + tlv(232, ip('fe80::1')) } } : {});
      s.exchange();
    },
  ],
  [
    'an interface address of 0.0.0.0',
    'error interface-address-missing',
    /^r2 .*IPv4/,
    (s, bad) => {
      s.up(40, bad ? { 2: { addresses: tlv(132, ip('0.0.0.0')) + tlv(232, ip('fe80::2')) } } : {});
      s.exchange();
    },
  ],
  [
    'neither has an IPv4 address',
    'warning transit-without-family',
    /^r[12] .*IPv4/,
    (s, bad) => {
      s.up(
        40,
        bad ? { 1: { addresses: tlv(232, ip('fe80::1')) }, 2: { addresses: tlv(232, ip('fe80::2')) } } : {},
      );
      s.exchange();
    },
  ],
  [
    'r2 lists no protocols in its hellos, and r1 stays Down',
    'error family-mismatch',
    /^r2 .*[Pp]rotocol/,
    (s, bad) => {
      if (!bad) return healthy(s);
      s.send(0, 1, s.lsp(1, []));
      s.send(0, 2, s.lsp(2, []));
      for (const time of times(0, 40, 10)) {
        s.hello(time, 1, DOWN);
        s.hello(time, 2, INITIALIZING, { protocols: '' });
      }
    },
  ],
  [
    'the hellos have no topology in common',
    'error topology-mismatch',
    /^r[12] .*topolog/,
    (s, bad) => {
      s.up(40, bad ? { 2: { extra: tlv(229, u16(2)) } } : {});
      s.exchange();
    },
  ],
  [
    'r2 is up and does not list r1',
    'error adjacency-not-advertised',
    /^r2 /,
    (s, bad) => {
      s.up(40);
      s.exchange(undefined, [s.lsp(2, bad ? [] : [1])]);
    },
  ],
  [
    'both are up and neither lists the other',
    'error adjacency-not-advertised',
    /^r[12] .*not list/,
    (s, bad) => {
      s.up(40);
      s.exchange([s.lsp(1, bad ? [] : [2])], [s.lsp(2, bad ? [] : [1])]);
    },
  ],

  // Flooding
  [
    'an LSP is sent six times',
    'error lsp-not-flooded',
    /^r[12] .*acknowledge/,
    (s, bad) => resend(s, s.lsp(2, [1], { sequence: 3 }), 6, bad),
  ],
  [
    'an LSP is sent four times',
    'error lsp-not-flooded',
    /^r[12] .*acknowledge/,
    (s, bad) => resend(s, s.lsp(2, [1], { sequence: 3 }), 4, bad),
  ],
  [
    'the sender gives up on an LSP',
    'warning lsp-not-flooded',
    /^r[12] .*acknowledge/,
    (s, bad) => resend(s, s.lsp(2, [1], { sequence: 3 }), 6, bad, 90),
  ],
  [
    'an LSP is sent every second',
    'error lsp-not-flooded',
    /^r[12] .*acknowledge/,
    (s, bad) => {
      s.up(20);
      s.exchange();
      const lsp = s.lsp(2, [1], { sequence: 3 });
      if (bad) for (const time of times(6, 20, 1)) s.send(time, 2, lsp);
      else s.flood(6, 2, lsp);
    },
  ],
  [
    'a large LSP',
    'error lsp-too-large',
    /^r[12] error lsp-too-large/,
    (s, bad) => resend(s, s.lsp(2, [1], { sequence: 3, tlvs: FILLER }), 6, bad),
  ],
  [
    'a purge is never acknowledged',
    'error lsp-not-flooded',
    /^r[12] .*acknowledge/,
    (s, bad) => {
      resend(s, s.purge(2, { fragment: 1 }), 10, bad);
      s.flood(6, 2, s.lsp(2, [], { fragment: 1 }));
    },
  ],
  [
    'r1 acknowledges the wrong sequence number',
    'error lsp-not-flooded',
    /^r1 .*acknowledge/,
    (s, bad) => {
      resend(s, s.lsp(2, [1], { sequence: 3 }), 8, bad);
      if (bad) for (const time of times(12, 47, 5)) s.snp(time, 1, [s.lsp(2, [1])]);
    },
  ],
  [
    'r1 never sends a PSNP, and its CSNPs list the LSP',
    'warning lsp-acks-ignored',
    /^r[12] .*acknowledge/,
    (s, bad) => {
      const lsp = s.lsp(2, [1], { sequence: 3 });
      resend(s, lsp, 8, bad);
      for (const time of times(14, 44, 10)) s.csnp(time, 1, [s.lsp(1, [2]), lsp]);
    },
  ],
  [
    'r2 lists an LSP and never sends it, though r1 asks',
    'error lsp-not-flooded',
    /^r2 .*never/,
    (s, bad) => {
      const [one, two, three] = [s.lsp(1, [2]), s.lsp(2, [1, 3]), s.lsp(3, [2])];
      s.up(40);
      s.exchange([one], bad ? [two] : [two, three]);
      for (const time of times(5, 40, 10)) {
        s.csnp(time, 2, [one, two, three]);
        if (bad) s.snp(time + 1, 1, [s.lsp(3, [], { sequence: 0, lifetime: 0 })]);
      }
    },
  ],
  [
    'r2 lists an LSP once and never sends it, though r1 keeps asking',
    'error lsp-not-flooded',
    /^r2 .*never/,
    (s, bad) => {
      const [one, two, three] = [s.lsp(1, [2]), s.lsp(2, [1, 3]), s.lsp(3, [2])];
      s.up(60);
      s.exchange([one], bad ? [two] : [two, three]);
      s.csnp(5, 2, [one, two, three]);
      if (bad) for (const time of times(6, 60, 5)) s.snp(time, 1, [s.lsp(3, [], { sequence: 0 })]);
    },
  ],
  [
    'r2 never sends its own LSP',
    'error neighbor-without-lsp',
    /^r2 /,
    (s, bad) => {
      s.up(60);
      if (bad) s.flood(1, 1, s.lsp(1, [2]));
      else s.exchange();
    },
  ],
  [
    'the DIS never answers a request',
    'error lsp-not-flooded',
    /^r2 .*never/,
    (s, bad) => {
      const [one, , lan] = s.lanLsps([1, 2]);
      const [two, three] = [s.lsp(2, [[2, 2], 3]), s.lsp(3, [2])];
      s.lan([1, 2], 40);
      s.lanExchange([one, two, lan], 2, 0);
      if (!bad) s.send(7, 2, three);
      for (const time of times(5, 40, 10)) {
        s.csnp(time, 2, [one, two, lan, three]);
        if (bad || time === 5) s.snp(time + 1, 1, [s.lsp(3, [], { sequence: 0 })]);
      }
    },
  ],
  [
    'the DIS never takes the LSP of a member',
    'error lsp-not-flooded',
    /^r[12] .*never/,
    (s, bad) => {
      const [one, ...rest] = s.lanLsps([1, 2]);
      s.lan([1, 2], 40);
      s.lanExchange(bad ? rest : [one, ...rest], 2, 40);
      if (bad) for (const time of times(6, 40, 10)) s.send(time, 1, one);
    },
  ],
  [
    'the two hold different LSPs under one sequence number',
    'error lsp-not-flooded',
    /^r[123] .*checksum/,
    (s, bad) => {
      const [one, two, three] = [s.lsp(1, [2]), s.lsp(2, [1, 3]), s.lsp(3, [2])];
      s.up(60);
      s.exchange([one], [two, three]);
      const other = s.lsp(3, [2], { tlvs: reach('10.9.0.0/16', 1) });
      for (const time of times(14, 60, 10)) {
        s.csnp(time, 1, [one, two, three]);
        s.csnp(time, 2, [one, two, bad ? other : three]);
      }
    },
  ],
  [
    'r2 restarts with sequence 1 and never outbids its old LSP',
    'error lsp-not-flooded',
    /^r2 .*sequence/,
    (s, bad) => {
      const [old, fresh] = [50, 1].map((sequence) => s.lsp(2, [1], { sequence }));
      s.up(60);
      s.exchange(undefined, [old]);
      for (const time of times(11, bad ? 60 : 11, 5)) {
        s.send(time, 2, fresh);
        s.send(time + 1, 1, old);
      }
      if (!bad) s.flood(13, 2, s.lsp(2, [1], { sequence: 51 }));
    },
  ],
  [
    'keys differ',
    'error lsp-auth-mismatch',
    /^r[12] error .*auth/,
    (s, bad) => keyed(s, { 1: KEY, 2: bad ? 'other' : KEY }),
  ],
  [
    'keys differ, with no SNP',
    'error lsp-auth-mismatch',
    /^r[12] error .*auth/,
    (s, bad) => keyed(s, { 1: KEY, 2: bad ? 'other' : KEY }, { csnps: false }),
  ],
  [
    'r2 signs nothing',
    'error lsp-auth-mismatch',
    /^r2 error .*auth/,
    (s, bad) => keyed(s, { 1: KEY, 2: bad ? undefined : KEY }, { accepts: (id) => id === 2 || !bad }),
  ],
  [
    'r2 does not sign its SNPs',
    'warning lsp-acks-ignored',
    /^r2 .*auth/,
    (s, bad) => {
      const [one, two] = [s.lsp(1, [2], { key: KEY }), s.lsp(2, [1], { key: KEY })];
      s.up(40);
      s.send(1, 2, two);
      s.snp(2, 1, [two], { key: KEY });
      for (const time of times(1, bad ? 40 : 1, 5)) {
        s.send(time, 1, one);
        s.snp(time + 1, 2, [one], { key: bad ? undefined : KEY });
      }
    },
  ],
  [
    'an LSP with sequence 0',
    'warning invalid-header',
    /^r2 .*sequence number 0/,
    (s, bad) => {
      s.up(40);
      s.exchange(undefined, [s.lsp(2, [1], { sequence: bad ? 0 : 1 })]);
    },
  ],
  [
    'an LSP with sequence 0 is sent again and again',
    'warning invalid-header',
    /^r2 .*sequence number 0/,
    (s, bad) => {
      s.up(60);
      s.flood(1, 1, s.lsp(1, [2]));
      if (!bad) return s.flood(1, 2, s.lsp(2, [1]));
      for (const time of times(1, 60, 5)) s.send(time, 2, s.lsp(2, [1], { sequence: 0 }));
      for (const time of times(4, 60, 10)) s.csnp(time, 1, [s.lsp(1, [2])]);
    },
  ],
  [
    'r2 has only fragment 1',
    'error neighbor-without-lsp',
    /^r2 .*fragment/,
    (s, bad) => {
      s.up(40);
      s.exchange(undefined, [s.lsp(2, [1], { fragment: bad ? 1 : 0 })]);
    },
  ],
  [
    'r1 purges the LSP of r3, which is alive',
    'error lsp-expired',
    /^r1 .*purged/,
    (s, bad) => {
      s.up(60);
      s.exchange(undefined, [s.lsp(2, [1, 3]), s.lsp(3, [2])]);
      if (bad) s.flood(20, 1, s.purge(3));
    },
  ],
  [
    'r1 keeps purging the LSP of r2, which answers each time',
    'error lsp-expired',
    /^r1 .*purge/,
    (s, bad) => {
      s.up(60);
      s.exchange();
      times(10, bad ? 50 : 10, 10).forEach((time, i) => {
        s.flood(time + 1, 1, s.purge(2, { sequence: 2 + i }));
        s.flood(time + 2, 2, s.lsp(2, [1], { sequence: 3 + i }));
      });
    },
  ],
  [
    'the LSP of r2 expires, and nobody purges it',
    'warning lsp-expired',
    /^r2 .*expired/,
    (s, bad) => {
      s.up(90);
      s.exchange(undefined, [s.lsp(2, [1], { lifetime: bad ? 60 : 1200 })]);
    },
  ],
  [
    'r2 refreshes its LSP too late',
    'warning lsp-expired',
    /^r2 .*expired/,
    (s, bad) => {
      s.up(150);
      s.exchange(undefined, [s.lsp(2, [1], { lifetime: 60 })]);
      times(bad ? 90 : 45, 150, bad ? 90 : 45).forEach((time, i) =>
        s.flood(time, 2, s.lsp(2, [1], { sequence: 3 + i, lifetime: bad ? 70 : 60 })),
      );
    },
  ],
  [
    'r2 refreshes its LSP without a new sequence number',
    'warning lsp-expired',
    /^r2 .*expired/,
    (s, bad) => {
      s.up(100);
      s.exchange(undefined, [s.lsp(2, [1], { lifetime: 60 })]);
      [40, 80].forEach((time, i) =>
        s.flood(time, 2, s.lsp(2, [1], { sequence: bad ? 2 : 3 + i, lifetime: 60 })),
      );
    },
  ],
  [
    'fragment 1 of r2 expires',
    'warning lsp-expired',
    /^r2 .*expired/,
    (s, bad) => {
      const more = (header) =>
        s.lsp(2, [], { fragment: 1, lifetime: 60, tlvs: reach('10.9.0.0/16', 1), ...header });
      s.up(90);
      s.exchange(undefined, [s.lsp(2, [1]), more()]);
      if (bad) s.flood(61, 1, s.purge(2, { fragment: 1 }));
      else s.flood(45, 2, more({ sequence: 3 }));
    },
  ],

  // Stability
  [
    'the DIS keeps changing',
    'warning adjacency-flapping',
    /^r[13] .*DIS/,
    (s, bad) => {
      const disAt = (time) => (time > 10 && (!bad || Math.floor((time - 1) / 10) % 2) ? 1 : 3);
      s.lan(TRIO, 80, (id, time) => ({ lanId: [disAt(time), 2], priority: id === disAt(time) ? 100 : 64 }));
      times(2, bad ? 82 : 12, 10).forEach((time, i) => {
        const [lan, sequence] = [[disAt(time), 2], 2 + i];
        for (const id of TRIO) s.send(time, id, s.lsp(id, [lan], { sequence }));
        s.send(
          time,
          lan[0],
          s.lsp(lan, TRIO, { sequence }),
          s.purge([4 - lan[0], 2], { sequence: sequence - 1 }),
        );
      });
    },
  ],
  [
    'a loopback that is also the router ID comes and goes',
    'warning lsp-churn',
    /^r2 warning lsp-churn/,
    (s, bad) =>
      regenerate(s, bad ? 8 : 2, 5, (i) => ({
        tlvs: i % 2 ? tlv(134, ip('192.0.2.2')) : tlv(134, ip('198.51.100.1')) + reach('198.51.100.1/32', 1),
      })),
  ],
  [
    'an LSP is regenerated every second',
    'warning lsp-churn',
    /^r2 .*regenerated/,
    (s, bad) => regenerate(s, bad ? 20 : 1, 1, () => ({})),
  ],
  [
    'an LSP is regenerated every 30 s',
    'warning lsp-churn',
    /^r2 .*regenerated/,
    (s, bad) => regenerate(s, bad ? 10 : 1, 30, () => ({})),
  ],
  [
    'a prefix comes and goes',
    'warning lsp-churn',
    /^r2 .*10\.9\.0\.0/,
    (s, bad) => regenerate(s, bad ? 8 : 2, 5, (i) => ({ tlvs: i % 2 ? '' : reach('10.9.0.0/16', 1) })),
  ],
  [
    'the overload bit comes and goes',
    'warning lsp-churn',
    /^r2 .*overload/,
    (s, bad) => regenerate(s, bad ? 8 : 2, 5, (i) => ({ bits: (s.level === 1 ? 1 : 3) | (i % 2 ? 0 : 4) })),
  ],
  [
    'an unknown TLV keeps changing',
    'warning lsp-churn',
    /^r2 .*regenerated.*199/,
    (s, bad) => regenerate(s, bad ? 8 : 2, 5, (i) => ({ tlvs: tlv(199, u32(i)) })),
  ],
  [
    'the TE bandwidth keeps changing',
    'warning lsp-churn',
    /^r2 .*regenerated.*bandwidth/i,
    (s, bad) => {
      s.up(60);
      s.exchange();
      times(6, bad ? 56 : 11, 5).forEach((time, i) =>
        s.flood(
          time,
          2,
          s.lsp(2, [], {
            sequence: 3 + i,
            tlvs: tlv(22, node(1), '00000a', '06', tlv(9, u32(0x4e000000 + i * 4096))),
          }),
        ),
      );
    },
  ],
];

export const HEALTHY = [
  ['a new router on a LAN, whose request the capture lost', (s) => join(s, (old) => s.send(37, 2, old))],
  ['a new router on a LAN, whose answer the capture lost', (s) => join(s, (old) => requestFor(s, old))],
  ['a router that comes back to a LAN with its database', (s) => join(s, () => {}, { wasKnown: true })],
  [
    'two outages longer than the hold time, with hellos every 2 s',
    (s) => {
      s.hello(0, 1, DOWN);
      s.exchange();
      for (const time of times(0, 150, 2).filter((each) => each % 60 < 20)) up(s, time, time);
    },
  ],
  [
    'a neighbor that has just died, and acknowledges nothing',
    (s) => {
      s.up(10);
      s.exchange();
      up(s, 20, 30, [2]);
      for (const time of times(11, 31, 5)) s.send(time, 2, s.lsp(2, [1], { sequence: 3 }));
    },
  ],
  [
    'a router that takes another system ID',
    (s) => {
      s.up(20);
      s.exchange();
      for (const time of times(22, 32, 2)) {
        s.hello(time, 1, UP, { names: 9 });
        s.hello(time, 2, UP, { id: 9 });
      }
    },
  ],
  [
    'a prefix that is both connected and redistributed',
    (s) => {
      s.up(40);
      s.exchange([s.lsp(1, [2], { tlvs: reach('192.0.2.1/32', 0) })]);
    },
  ],
  [
    'a neighbor that is shut down for good',
    (s) => {
      const subnet = { tlvs: reach('10.0.0.0/24', 10) };
      s.up(20);
      s.exchange([s.lsp(1, [2], subnet)], [s.lsp(2, [1], subnet)]);
      up(s, 30, 50, [1]);
      for (const time of times(51, 120, 10)) s.hello(time, 1, DOWN);
    },
  ],
  [
    'a router that leaves, and whose LSP expires',
    (s) => {
      s.up(120);
      s.exchange(undefined, [s.lsp(2, [1, 3]), s.lsp(3, [2], { lifetime: 80 })]);
      s.flood(30, 2, s.lsp(2, [1], { sequence: 3 }));
      s.flood(81, 1, s.purge(3));
    },
  ],
  [
    'a router that purges its own LSP as it leaves',
    (s) => {
      s.up(60);
      s.exchange(undefined, [s.lsp(2, [1, 3]), s.lsp(3, [2])]);
      s.flood(20, 2, s.purge(3, {}, tlv(13, '01', system(3)), tlv(137, text('r3'))));
      s.flood(45, 2, s.lsp(2, [1], { sequence: 3 }));
    },
  ],
  [
    'a capture that ends before the neighbor of a leaving router notices',
    (s) => {
      s.up(40);
      s.exchange(undefined, [s.lsp(2, [1, 3]), s.lsp(3, [2])]);
      s.flood(20, 2, s.purge(3, {}, tlv(13, '01', system(3))));
    },
  ],
  [
    'a capture that ends while a new link is advertised by one end',
    (s) => {
      s.up(40);
      s.exchange([s.lsp(1, [2])], [s.lsp(2, [1, 3]), s.lsp(3, [2])]);
      s.flood(40, 1, s.lsp(1, [2, 3], { sequence: 3 }));
    },
  ],
  [
    'a capture of one direction',
    (s) => {
      up(s, 0, 90, [1]);
      s.send(1, 1, s.lsp(1, [2]));
    },
  ],
  [
    'an LSP that is acknowledged at the third time',
    (s) => {
      resend(s, s.lsp(2, [1], { sequence: 3 }), 3, true, 60);
      s.snp(22, 1, [s.lsp(2, [1], { sequence: 3 })]);
    },
  ],
  [
    'an LSP that the capture has twice, a moment apart',
    (s) => {
      s.up(40);
      s.exchange();
      s.exchange();
    },
  ],
  [
    'a restart with a new circuit ID',
    (s) => {
      s.up(20);
      s.exchange();
      s.hello(25, 1, DOWN, { circuit: 7 });
      s.hello(25, 2, INITIALIZING, { echoes: 7 });
      for (const time of times(26, 60, 10)) {
        s.hello(time, 1, UP, { circuit: 7 });
        s.hello(time, 2, UP, { echoes: 7 });
      }
    },
  ],
  [
    'a graceful restart',
    (s) => {
      s.up(20);
      s.exchange();
      s.hello(25, 1, INITIALIZING, { extra: tlv(211, '01') });
      s.hello(25, 2, UP, { extra: tlv(211, '02', u16(25)) });
      up(s, 26, 60);
      s.csnp(26, 2, [s.lsp(1, [2]), s.lsp(2, [1])]);
      s.flood(26, 2, s.lsp(1, [2]));
      s.flood(28, 1, s.lsp(1, [2], { sequence: 3 }));
    },
  ],
  [
    'a LAN whose DIS is not yet elected in the first hellos',
    (s) => {
      s.lan([1, 2], 60, (_, time) => (time < 20 ? { lanId: [0, 0] } : {}));
      s.lanExchange(s.lanLsps([1, 2]), 2, 60);
    },
  ],
  [
    'a LAN whose first member has the higher priority',
    (s) => {
      s.lan([1, 2], 60, (id) => ({ lanId: [1, 2], priority: id === 1 ? 100 : 64 }));
      s.lanExchange(s.lanLsps([2, 1]), 1, 60);
    },
  ],
  [
    'neighbors without the three-way TLV',
    (s) => {
      s.up(40, { 1: { threeWay: '' }, 2: { threeWay: '' } });
      s.exchange();
    },
  ],
  ['an LSP that is refreshed every 45 s of its 60', (s) => regenerate(s, 10, 45, () => ({ lifetime: 60 }))],
];
