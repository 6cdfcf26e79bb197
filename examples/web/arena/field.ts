import { Interpolation, type SyncClient } from "@fairtick/client";
import type { Cast } from "./cast.js";
import type { Controls } from "./controls.js";
import type { Zapped } from "./generated/zapped.js";
import { OwnRunner } from "./own-runner.js";
import type { Painter } from "./painter.js";
import { element, showZaps } from "./screens.js";
import type { Tools } from "./tools.js";
import { blend, distance, FIELD, type Point, type Snapshot } from "./world.js";

// Two ticks leave two states to blend between, even when one is late. The server's DRAW_DELAY is the same.
const DRAW_DELAY_MS = 60;

/** What is on the screen in each frame: the others a little in the past, and this page's runner ahead of the server. */
export class Field {
  readonly #canvas = element<HTMLCanvasElement>("canvas");
  readonly #others: Interpolation<Snapshot>;
  readonly #zaps = { hits: 0, judged: 0 };
  #own: OwnRunner | undefined;
  #latest: Snapshot | undefined;
  #shown: Snapshot | undefined;

  constructor(
    readonly client: SyncClient,
    readonly cast: Cast,
    readonly painter: Painter,
    readonly tools: Tools,
    /** Whoever only watches has none. */
    readonly controls: Controls | undefined,
    /** A replay's states come at any speed, so each is shown as it is. */
    readonly isLive: boolean,
  ) {
    this.#others = new Interpolation(client.tickMs, DRAW_DELAY_MS, blend);
    painter.forget();
  }

  onState(state: Snapshot): void {
    this.#latest = state;
    this.#others.add(state.tick, state, performance.now());
    const self = this.#selfIn(state);
    if (self && this.controls) {
      this.#own ??= new OwnRunner(this.client, self);
      this.#own.correct(self);
    }
  }

  onZapped(zapped: Zapped): void {
    const hit = zapped.target() !== 0n;
    const at = { x: zapped.x(), y: zapped.y() };
    if (zapped.shooter() === this.cast.you && this.controls) {
      this.#zaps.hits += hit ? 1 : 0;
      showZaps(this.#zaps.hits, ++this.#zaps.judged);
    } else {
      this.painter.addBeam(zapped.shooter(), at, performance.now());
    }
    this.painter.addVerdict(hit, at, performance.now());
  }

  /** `canAct` is false while steps would pile up unsent, or be refused. */
  draw(now: number, canAct: boolean): void {
    const smooth = this.#others.sample(now);
    const world = this.isLive && this.tools.uses("interpolation") ? smooth : this.#latest;
    if (!world) {
      return;
    }
    const own = this.#own;
    if (own) {
      this.#act(own, world, now, canAct);
    }
    const predicted = this.tools.uses("prediction") ? own?.position : undefined;
    const runners = world.runners.map((runner) =>
      runner.userId === this.cast.you ? { ...runner, ...predicted } : runner,
    );
    this.#shown = { ...world, runners };
    this.painter.paint(this.#shown, this.cast, now);
    // A canvas shows nothing to the browser test, so it reads these.
    this.#canvas.dataset.self = describe(this.#selfIn(this.#shown));
    this.#canvas.dataset.other = describe(runners.find((runner) => runner.userId !== this.cast.you));
  }

  #act(own: OwnRunner, world: Snapshot, now: number, canAct: boolean): void {
    own.run(canAct && this.controls ? this.controls.direction(own.position) : { x: 0, y: 0 }, now);
    const [nearest] = [...world.gems].sort((a, b) => distance(a, own.position) - distance(b, own.position));
    this.#canvas.dataset.nearestGem = describe(nearest);
    if (nearest && canAct) {
      own.grab(nearest, now);
    }
  }

  /** Only what hits on this screen is sent, so every miss is the network's doing. */
  zap(at: Point): boolean {
    const shown = this.#shown;
    if (!shown?.runners.some((runner) => runner.userId !== this.cast.you && distance(runner, at) <= FIELD.zapRadius)) {
      return false;
    }
    const drawnTick = this.tools.uses("interpolation") ? this.#others.shownTick : shown.tick;
    // The server moves a claim from the future to its present.
    const seenTick = this.tools.uses("rewind") ? drawnTick : Number.POSITIVE_INFINITY;
    if (this.#own?.zap(at, seenTick, performance.now())) {
      this.painter.addBeam(this.cast.you, at, performance.now());
    }
    return true;
  }

  #selfIn(world: Snapshot): Point | undefined {
    return world.runners.find((runner) => runner.userId === this.cast.you);
  }
}

const describe = (at: Point | undefined): string => (at ? `${at.x},${at.y}` : "");
