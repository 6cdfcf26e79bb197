import type { SyncClient } from "@fairtick/client";
import { element } from "./screens.js";

/** Joins the replay's bar to a viewer. */
export function steerReplay(viewer: SyncClient, onDone: () => void): void {
  const speed = element<HTMLSelectElement>("#speed");
  const seek = element<HTMLInputElement>("#seek");
  speed.value = "1";
  viewer.on("replayStatus", (status) => {
    seek.max = String(status.lastTick());
    seek.value = String(status.tick());
  });
  speed.onchange = () => viewer.setReplaySpeed(Number(speed.value));
  seek.oninput = () => viewer.seekReplay(seek.valueAsNumber);
  element("#done").onclick = onDone;
}
