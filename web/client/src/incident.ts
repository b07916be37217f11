import type uPlot from "uplot";
import { colours } from "./data";
import { clock, heightAt, Take, type FilmData } from "./film";
import { addForceMap } from "./forcemap";
import { line, LinkedCharts, withUnit } from "./linked";
import { drawScene } from "./scene";

const strokes = [colours.recorded, colours.recommended, colours.excess, "#7c3aed", colours.limit];

function element<T extends HTMLElement>(id: string, kind: new () => T): T {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) {
    throw new Error(`the page lacks ${id}`);
  }
  return found;
}

/** Draws the charts of all takes, with the controls and the wave of the chosen one. */
function drawCharts(film: FilmData, takes: Take[], chosen: Take): LinkedCharts {
  const { seconds, levelKn } = film;
  const charts = new LinkedCharts({ values: seconds, name: "time", tick: clock, read: clock, reach: 20, steps: [1, 2, 5, 10, 15, 30, 60, 120, 300] });
  const series = (unit: string): uPlot.Series[] =>
    takes.map((take, n) => ({
      ...line,
      label: take.data.name,
      stroke: strokes[n % strokes.length],
      width: take === chosen ? 2 : 1,
      value: withUnit(unit),
    }));
  charts.add("speed", 150, "km/h", [...takes.map((take) => take.data.speed), chosen.data.limit], {
    // A limit far above the speeds would flatten them, so it starts hidden.
    series: [
      ...series("km/h"),
      { ...line, label: "Limit", stroke: colours.limit, dash: [6, 4], value: withUnit("km/h"), show: chosen.data.speed.some((v, i) => v > 0.9 * (chosen.data.limit[i] ?? 0)) },
    ],
  });

  const { notch, remote, brake, levels, impacts } = chosen.data;
  const top = notch.concat(remote).reduce((most, n) => Math.max(most, Math.abs(n)), 4);
  charts.add("controls", 150, "notch", [brake, remote, notch], {
    scales: { y: { range: [-1.1 * top, 1.1 * top] }, brake: { range: [-110, 110] } },
    series: [
      { ...line, label: "Air brake", scale: "brake", stroke: colours.recommended, fill: "#dcf5e8", value: withUnit("%") },
      { ...line, label: "Remote", stroke: colours.excess, show: remote.some((n, i) => n !== notch[i]), value: withUnit("") },
      { ...line, label: "Lead", stroke: colours.recorded, value: withUnit("") },
    ],
  });

  const heightsAt = (back: number): number[] => chosen.data.along.map((along) => heightAt(film, along - back));
  charts.add("profile", 130, "height, m", [heightsAt(0), heightsAt(chosen.data.vehicles.reduce((sum, v) => sum + v.length, 0))], {
    series: [
      { ...line, label: "Head", stroke: colours.ground, value: withUnit("m") },
      { ...line, label: "Tail", stroke: colours.ground, dash: [6, 4], value: withUnit("m") },
    ],
  });

  const extreme = (pick: (...levels: number[]) => number): number[][] =>
    takes.map((take) => seconds.map((_, frame) => levelKn * pick(0, ...take.levelsAt(frame))));
  charts.add("greatest", 200, "kN", [...extreme(Math.max), ...extreme(Math.min)], {
    series: ["draft", "buff"].flatMap((sense) => series("kN").map((each, n) => ({ ...each, label: `${takes[n]?.data.name ?? ""}, ${sense}` }))),
  });
  const cell = (seconds[1] ?? 0) - (seconds[0] ?? 0);
  addForceMap(charts, { from: (seconds[0] ?? 0) - cell, cell, couplers: chosen.couplers, levelKn, levels }, impacts);
  return charts;
}

export function showIncident(film: FilmData): void {
  const takes = film.takes.map((data) => new Take(data));
  const [asDriven] = takes;
  if (!asDriven) {
    return;
  }
  const [canvas, slider] = [element("train", HTMLCanvasElement), element("frame", HTMLInputElement)];
  const [play, pace] = [element("play", HTMLButtonElement), element("pace", HTMLSelectElement)];
  const last = film.seconds.length - 1;
  const [start = 0, end = 0] = [film.seconds[0], film.seconds[last]];
  const frameAt = (time: number): number => Math.min(Math.max(Math.round(((time - start) / (end - start)) * last), 0), last);
  let take = asDriven;
  let charts = drawCharts(film, takes, take);
  let time = film.focus;
  let playedAt: number | undefined;

  const show = (at: number): void => {
    time = Math.min(Math.max(at, start), end);
    slider.value = String(frameAt(time));
    drawScene(canvas, canvas.clientWidth, 280, film, take, frameAt(time));
  };
  // Paper gets the moments around the one that was asked for.
  const drawStills = (): void => {
    const stills = [-9, -6, -3, 0, 4].map((after) => {
      const still = document.createElement("canvas");
      drawScene(still, 900, 170, film, take, frameAt(film.focus + after));
      return still;
    });
    element("stills", HTMLDivElement).replaceChildren(...stills);
  };
  const setPlaying = (playing: boolean): void => {
    playedAt = playing ? performance.now() : undefined;
    play.textContent = playing ? "Pause" : "Play";
  };
  const advance = (): void => {
    if (playedAt !== undefined) {
      show(time + (Math.min(performance.now() - playedAt, 200) / 1000) * Number(pace.value));
      setPlaying(time < end);
      requestAnimationFrame(advance);
    }
  };

  slider.max = String(last);
  slider.addEventListener("input", () => {
    show(film.seconds[Number(slider.value)] ?? start);
  });
  play.addEventListener("click", () => {
    setPlaying(playedAt === undefined);
    if (playedAt !== undefined && (time >= end || time === film.focus)) {
      time = time >= end ? start : film.focus - 20;
    }
    advance();
  });
  element("charts", HTMLElement).addEventListener("click", (event) => {
    const pointed = charts.pointedAt();
    if (event.target instanceof HTMLButtonElement) {
      charts.zoom();
    } else if (pointed !== undefined) {
      show(pointed);
    }
  });
  for (const radio of document.querySelectorAll<HTMLInputElement>("[name=take]")) {
    radio.addEventListener("change", () => {
      take = takes[Number(radio.value)] ?? asDriven;
      charts.remove();
      charts = drawCharts(film, takes, take);
      drawStills();
      show(time);
    });
  }
  for (const button of document.querySelectorAll<HTMLElement>("[data-time]")) {
    button.addEventListener("click", () => {
      show(Number(button.dataset.time));
      charts.zoom(time);
      element("film", HTMLElement).scrollIntoView({ behavior: "smooth" });
    });
  }
  new ResizeObserver(() => {
    show(time);
  }).observe(document.body);
  drawStills();
  show(time);
}
