import type { Cast, Role } from "./cast.js";
import { CHAT_LINES, FIELD, type Gem, type Point, type Runner, type Snapshot } from "./world.js";

const TRAIL_MS = 450;
const BURST_MS = 600;
const MOST_MARKS = 16;

const gemColour = (gem: Gem): string => (gem.value > 1 ? "#ffd15c" : "#bfe6ff");

/** Draws the field. */
export class Painter {
  readonly #pen: CanvasRenderingContext2D;
  readonly #trails = new Map<bigint, (Point & { at: number })[]>();
  #gems: Gem[] = [];
  #bursts: (Gem & { at: number })[] = [];
  #beams: (Point & { from: bigint; at: number })[] = [];
  #verdicts: (Point & { hit: boolean; at: number })[] = [];

  constructor(canvas: HTMLCanvasElement) {
    canvas.width = FIELD.width * devicePixelRatio;
    canvas.height = FIELD.height * devicePixelRatio;
    const pen = canvas.getContext("2d");
    if (!pen) {
      throw new Error("This browser has no canvas");
    }
    this.#pen = pen;
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.textAlign = "center";
    pen.lineCap = "round";
    this.#floor();
  }

  /** What it has drawn so far has no bearing on what comes next. */
  forget(): void {
    this.#trails.clear();
    this.#gems = [];
  }

  addBeam(from: bigint, to: Point, now: number): void {
    this.#beams = [...this.#beams.slice(1 - MOST_MARKS), { ...to, from, at: now }];
  }

  addVerdict(hit: boolean, place: Point, now: number): void {
    this.#verdicts = [...this.#verdicts.slice(1 - MOST_MARKS), { ...place, hit, at: now }];
  }

  paint(world: Snapshot, cast: Cast, now: number): void {
    const taken = this.#gems.filter((old) => !world.gems.some((gem) => gem.id === old.id));
    this.#bursts = [
      ...this.#bursts.filter((burst) => now - burst.at < BURST_MS),
      ...taken.map((gem) => ({ ...gem, at: now })),
    ];
    this.#gems = world.gems;
    // Names stay readable however far the field has shrunk.
    this.#pen.font = `600 ${Math.max(13, (9 * FIELD.width) / this.#pen.canvas.clientWidth)}px system-ui, sans-serif`;
    this.#floor();
    for (const runner of world.runners) {
      this.#trail(runner, cast.of(runner.userId), now);
    }
    for (const gem of world.gems) {
      this.#gem(gem, now);
    }
    for (const burst of this.#bursts) {
      this.#burst(burst, (now - burst.at) / BURST_MS);
    }
    for (const beam of this.#beams.filter((beam) => now - beam.at < BURST_MS)) {
      const from = world.runners.find((runner) => runner.userId === beam.from) ?? beam;
      this.#beam(from, beam, cast.of(beam.from).colour, (now - beam.at) / BURST_MS);
    }
    for (const runner of world.runners) {
      this.#runner(runner, cast.of(runner.userId));
    }
    for (const verdict of this.#verdicts.filter((verdict) => now - verdict.at < 2 * BURST_MS)) {
      this.#pen.fillStyle = verdict.hit ? "#ffd15c" : "#ff8fa3";
      this.#pen.fillText(verdict.hit ? "Hit!" : "Missed", verdict.x, verdict.y - 28 - (now - verdict.at) / 60);
    }
  }

  #floor(): void {
    const pen = this.#pen;
    pen.clearRect(0, 0, FIELD.width, FIELD.height);
    pen.fillStyle = "#19203c";
    for (let at = 60; at < FIELD.width; at += 60) {
      pen.fillRect(at, 0, 1, FIELD.height);
      pen.fillRect(0, at, FIELD.width, 1);
    }
  }

  #glow(at: Point, radius: number, colour: string): void {
    const light = this.#pen.createRadialGradient(at.x, at.y, 0, at.x, at.y, radius);
    light.addColorStop(0, `${colour}66`);
    light.addColorStop(1, `${colour}00`);
    this.#disc(at, radius, light);
  }

  #disc(at: Point, radius: number, fill: string | CanvasGradient): void {
    this.#pen.fillStyle = fill;
    this.#pen.beginPath();
    this.#pen.arc(at.x, at.y, radius, 0, 2 * Math.PI);
    this.#pen.fill();
  }

  #gem(gem: Gem, now: number): void {
    const pen = this.#pen;
    const size = (gem.value > 1 ? 15 : 10) + Math.sin(now / 240 + gem.id);
    this.#glow(gem, 3 * size, gemColour(gem));
    for (const side of [-1, 1]) {
      pen.fillStyle = gemColour(gem) + (side < 0 ? "ff" : "b0");
      pen.beginPath();
      pen.moveTo(gem.x, gem.y - size);
      pen.lineTo(gem.x + side * size * 0.75, gem.y);
      pen.lineTo(gem.x, gem.y + size);
      pen.fill();
    }
  }

  #burst(gem: Gem, age: number): void {
    const pen = this.#pen;
    pen.globalAlpha = 1 - age;
    for (let angle = 0; angle < 2 * Math.PI; angle += Math.PI / 4) {
      const spread = 12 + 34 * age;
      this.#disc({ x: gem.x + Math.cos(angle) * spread, y: gem.y + Math.sin(angle) * spread }, 2.5, gemColour(gem));
    }
    pen.fillText(`+${gem.value}`, gem.x, gem.y - 30 * age);
    pen.globalAlpha = 1;
  }

  #beam(from: Point, to: Point, colour: string, age: number): void {
    const pen = this.#pen;
    pen.globalAlpha = Math.min(1, 1 - age * age);
    pen.strokeStyle = colour;
    pen.lineWidth = 3;
    pen.beginPath();
    pen.moveTo(from.x, from.y);
    pen.lineTo(to.x, to.y);
    pen.moveTo(to.x + FIELD.zapRadius, to.y);
    pen.arc(to.x, to.y, FIELD.zapRadius, 0, 2 * Math.PI);
    pen.stroke();
    pen.globalAlpha = 1;
  }

  #trail(runner: Runner, role: Role, now: number): void {
    const pen = this.#pen;
    const trail = (this.#trails.get(runner.userId) ?? []).filter((point) => now - point.at < TRAIL_MS);
    trail.push({ x: runner.x, y: runner.y, at: now });
    this.#trails.set(runner.userId, trail);
    pen.strokeStyle = `${role.colour}14`;
    pen.lineJoin = "round";
    // Ever shorter and wider strokes over one another make a tail that tapers and fades.
    for (let layer = 0; layer < 6; layer++) {
      pen.lineWidth = 5 + 4.5 * layer;
      pen.beginPath();
      for (const point of trail.slice(Math.floor((trail.length * layer) / 6))) {
        pen.lineTo(point.x, point.y);
      }
      pen.stroke();
    }
  }

  #runner(runner: Runner, role: Role): void {
    const pen = this.#pen;
    pen.globalAlpha = runner.away ? 0.4 : 1;
    this.#glow(runner, 3 * FIELD.radius, role.colour);
    if (role.isYou) {
      this.#disc(runner, FIELD.radius + 3, "#ffffff");
    }
    this.#disc(runner, FIELD.radius, role.colour);
    pen.fillText(role.name, runner.x, runner.y + FIELD.radius + 20);
    this.#disc({ x: runner.x - 5, y: runner.y - 2 }, 2.5, "#0e1326");
    this.#disc({ x: runner.x + 5, y: runner.y - 2 }, 2.5, "#0e1326");
    pen.globalAlpha = 1;
    const line = CHAT_LINES[runner.saying];
    if (line) {
      const width = pen.measureText(line).width + 20;
      const top = Math.max(2, runner.y - FIELD.radius - 36);
      pen.fillStyle = "#eef2ff";
      pen.beginPath();
      pen.roundRect(runner.x - width / 2, top, width, 26, 13);
      pen.fill();
      pen.fillStyle = "#0e1326";
      pen.fillText(line, runner.x, top + 17);
    }
  }
}
