import { formatDuration } from "../../../src/format-number.js";
import { Connection } from "./connection.js";
import { Controls } from "./controls.js";
import { fetchFigureCode, saveData } from "./downloads.js";
import { byId, fill, reveal } from "./elements.js";
import { showFindings } from "./findings.js";
import { Pacer } from "./pacer.js";
import { Panels } from "./panels.js";
import { Ring } from "./ring.js";
import { type Choices, type Scene, sceneOf } from "./scene.js";
import { showStatus } from "./status.js";
import { type Look, watchLook } from "./theme.js";
import { Timeline } from "./timeline.js";
import { offerBlades, readToolbar, showToolbar } from "./toolbar.js";

let timeline: Timeline | undefined;
let look: Look;
let pointer: Pick<Choices, "zoom" | "cursor"> = {};

const controls = new Controls();
const ring = new Ring(byId("ring").querySelector("canvas") as HTMLCanvasElement);
const slider = byId<HTMLInputElement>("position");
const panels = new Panels({ point: (cursor) => choose({ cursor }), zoom: (zoom) => choose({ zoom }) });

function paced(leastMs: number, share: number, work: (scene: Scene) => void): Pacer {
  return new Pacer(leastMs, share, () => {
    if (timeline) work(sceneOf(timeline.view, { ...readToolbar(), ...pointer }));
  });
}

const status = new Pacer(100, 0.1, () => {
  showStatus(connection, timeline);
  if (!timeline) return;
  const { present, view, playing, length, position } = timeline;
  controls.show(present, connection.hello?.controllable ?? false);
  reveal("replay", present.ended || connection.hello?.controllable === false);
  fill("play", playing ? "Hold" : view === present ? "Replay" : "Go on");
  fill("rig-time", `${formatDuration(view.last?.rigSeconds ?? 0)} of rig time`);
  Object.assign(slider, { max: length, value: position });
});

const findings = paced(400, 0.1, ({ view }) => {
  for (const sweep of view.sweeps) sweep.identify();
  showFindings(view, look);
  curves.ask();
  details.ask();
});

const curves = paced(25, 0.4, (scene) => {
  panels.showFirst(scene, look);
  // How far the drawing has got, for scripts that wait on the page.
  document.body.dataset.seq = String(scene.view.last?.seq ?? 0);
});

const details = paced(150, 0.15, (scene) => {
  const { view, spot } = scene;
  showToolbar(scene);
  panels.showRest(scene, look);
  ring.show(view.run.blades, look, spot?.sweep.points[spot.index]);
});

const pacers = [status, findings, curves, details];

function redraw(now: boolean = false): void {
  for (const pacer of pacers) pacer.ask(now);
}

function choose(choice: typeof pointer = {}): void {
  pointer = { ...pointer, ...choice };
  curves.ask(true);
  details.ask(true);
}

const connection: Connection = new Connection({
  restart({ run }) {
    timeline = new Timeline(run);
    pointer = {};
    offerBlades(run.blades);
    reveal("refusal", false);
    fetchFigureCode();
    redraw();
  },
  receive(events) {
    timeline?.add(events);
    // A backlog is drawn once, when it has all come.
    if (!connection.batch?.more && document.body.dataset.seq !== String(timeline?.view.last?.seq ?? 0))
      redraw();
  },
  changed() {
    status.ask(document.hidden);
    // A hidden tab gets no frames, but its title still tells the state.
    if (document.hidden) status.frame();
  },
});

watchLook((changed) => {
  look = changed;
  redraw(true);
});
const sizes = new ResizeObserver(() => choose());
for (const box of document.querySelectorAll(".drawing")) sizes.observe(box);

byId("toolbar").onchange = () => choose();
byId("unzoom").onclick = () => choose({ zoom: undefined });
byId("save-data").onclick = () => timeline && saveData(timeline.view);
byId("play").onclick = () => {
  timeline?.togglePlay();
  redraw(true);
};
slider.oninput = () => {
  timeline?.seek(slider.valueAsNumber);
  redraw(true);
};
addEventListener("pointerdown", () => pointer.cursor && choose({ cursor: undefined }), { capture: true });

let lastFrameMs = 0;
requestAnimationFrame(function frame(nowMs: number): void {
  requestAnimationFrame(frame);
  if (timeline?.playing) {
    timeline.advance(Math.min(nowMs - lastFrameMs, 500) / 1000);
    redraw();
  }
  lastFrameMs = nowMs;
  for (const pacer of pacers) pacer.frame();
  ring.animate(nowMs);
});
