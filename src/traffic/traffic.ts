/** Follows the SR packets of a reading, and adds them up to flows. */
import type { Packet } from '../../dissectors/packet.js';
import type { Arrival } from '../capture/capture-set.js';
import type { Update } from '../network/database/database.js';
import type { Observation, Watcher } from '../network/observe.js';
import { getOrAdd } from '../util/collections.js';
import { courseOf, type Trip } from './course.js';
import { type Journey, Journeys } from './journeys.js';
import { Ledger } from './ledger.js';
import { LinkRouters } from './link-routers.js';
import { endsOf, Hash } from './steering.js';
import { CONVERGENCE_SECONDS, type View, Views } from './view.js';

/** Trips wait, since a hello or LSP that explains them may be still to come. These bound the wait. */
const MOST_TRIPS = 4096;
const MOST_VIEWS = 8;

type Trips = Map<View, Map<number, Trip>>;

/** Returns whether it is the first of its kind. */
function addJourney(trips: Trips, { view, time, sightings, complaint, bytes, layout }: Journey): boolean {
  if (!view) return false;
  const sum = new Hash().word(Number(time - view.since < CONVERGENCE_SECONDS)).word(complaint?.type ?? -1);
  for (const { steering } of sightings) sum.hash(steering.hash);
  const { inner } = layout;
  if (inner) sum.bytes(bytes, inner.sourceAt, inner.version === 4 ? 8 : 32);
  const alike = getOrAdd(trips, view, () => new Map<number, Trip>());
  const known = alike.get(sum.value);
  if (known) known.packets++;
  else alike.set(sum.value, { ...endsOf(bytes, layout), view, time, sightings, complaint, packets: 1 });
  return !known;
}

export class Traffic implements Watcher {
  readonly findsTraffic = true;
  private following: { views: Views; journeys: Journeys } | undefined;
  private readonly trips: Trips = new Map();
  private readonly links = new LinkRouters();
  private waiting = 0;
  private readonly settled = new Ledger();

  begin(observation: Observation): void {
    const views = new Views(observation.decoding, () => observation.snapshot());
    const journeys = new Journeys(
      (isSteered) => views.forPacket(isSteered),
      (journey) => this.end(journey),
    );
    this.following = { views, journeys };
  }

  tick(time: number): void {
    this.following?.views.tick(time);
  }

  packet({ record }: Packet): void {
    this.links.hear(record);
  }

  update(update: Update): void {
    this.following?.views.update(update);
  }

  traffic(arrival: Arrival, time: number): void {
    this.following?.journeys.add(arrival, time);
  }

  /** Of all that has been read so far. The reading can go on afterwards. */
  ledger(): Ledger {
    const ledger = this.settled.copy();
    const open: Trips = new Map();
    for (const journey of this.following?.journeys.open ?? []) addJourney(open, journey);
    this.enter(this.trips, ledger);
    this.enter(open, ledger);
    return ledger;
  }

  private end(journey: Journey): void {
    if (addJourney(this.trips, journey)) this.waiting++;
    if (this.waiting < MOST_TRIPS && this.trips.size <= MOST_VIEWS) return;
    this.enter(this.trips, this.settled);
    this.trips.clear();
    this.waiting = 0;
  }

  private enter(trips: Trips, ledger: Ledger): void {
    if (!this.following || trips.size === 0) return;
    const { views } = this.following;
    for (const [own, alike] of trips) {
      // A capture may start with traffic, and have the LSPs only later.
      const latest = own.isWhole ? own : views.current();
      const view = latest.network.routers.size > own.network.routers.size ? latest : own;
      for (const trip of alike.values()) {
        const course = courseOf(trip, view, (steering) => this.links.endsOf(steering, steering.family));
        if (course) ledger.add(course);
      }
    }
  }
}
