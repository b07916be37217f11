import { bytesOf, type Impact } from "./data";

/** What the incident page embeds. web/incident.go writes it. Distances are metres in the direction of travel. */
export interface FilmData {
  /** The time of each frame, from the trip's start. */
  seconds: number[];
  focus: number;
  levelKn: number;
  ground: { direction: number; from: number; step: number; heights: number[] };
  /** As driven, then the what-ifs. */
  takes: TakeData[];
}

interface TakeData {
  name: string;
  vehicles: { length: number; kind: "locomotive" | "loaded" | "light" }[];
  along: number[];
  speed: number[];
  limit: number[];
  notch: number[];
  remote: number[];
  brake: number[];
  /** In base 64, frame after frame: a signed byte of levelKn for each coupler, and a byte of per cent for each vehicle. */
  levels: string;
  cylinders: string;
  impacts: Impact[];
}

/** One run through the window, decoded. */
export class Take {
  readonly couplers: number;
  private readonly levels: Int8Array;
  private readonly cylinders: Uint8Array;

  constructor(readonly data: TakeData) {
    this.couplers = data.vehicles.length - 1;
    this.levels = bytesOf(data.levels);
    this.cylinders = new Uint8Array(bytesOf(data.cylinders));
  }

  levelsAt(frame: number): Int8Array {
    return this.levels.subarray(frame * this.couplers, (frame + 1) * this.couplers);
  }

  cylindersAt(frame: number): Uint8Array {
    return this.cylinders.subarray(frame * (this.couplers + 1), (frame + 1) * (this.couplers + 1));
  }
}

/** The ground's height at a place. Beyond what the film has, the ends hold. */
export function heightAt({ ground }: FilmData, along: number): number {
  const place = Math.min(Math.max((along - ground.from) / ground.step, 0), ground.heights.length - 1);
  const below = ground.heights[Math.floor(place)] ?? 0;
  return below + ((ground.heights[Math.ceil(place)] ?? 0) - below) * (place % 1);
}

/** Writes seconds as h:mm:ss. */
export function clock(seconds: number): string {
  const whole = Math.floor(seconds);
  const two = (n: number): string => String(n % 60).padStart(2, "0");
  return `${String(Math.floor(whole / 3600))}:${two(Math.floor(whole / 60))}:${two(whole)}`;
}
