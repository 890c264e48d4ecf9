// The tour on a canvas, with pan and zoom by mouse, touch and keyboard.

import { Figure, h } from "../lib/dom.js";
import { number } from "../lib/text.js";
import { Scene } from "./scene.js";

/** @typedef {{map: import("../lib/api.js").JobMap, route: ?import("../lib/api.js").Route}} Drawing */
/** @typedef {import("./scene.js").Camera} Camera */

const padding = 40;
const zoomStep = 1.5;
const deepestZoom = 10_000;
const panStep = 60;
/** Above this many nodes, a gesture moves the last picture, and paints when it pauses. */
const paintedLive = 4000;
const pauseMilliseconds = 120;

/** @extends {Figure<Drawing>} */
export class TourMap extends Figure {
  #canvas = document.createElement("canvas");
  #readout = h("output", { class: "readout" });
  /** @type {?Scene} */
  #scene = null;
  /**
   * Null while the whole map is fitted to the frame.
   * @type {?Camera}
   */
  #moved = null;
  /** @type {Camera} */
  #painted = { x: 0, y: 0, scale: 1 };
  /** @type {Map<number, {x: number, y: number}>} */
  #pointers = new Map();
  #pause = 0;

  connectedCallback() {
    super.connectedCallback();
    if (this.#scene) return;
    this.#scene = new Scene(this.data.map);
    this.#scene.setRoute(this.data.route);
    /** @type {(text: string, label: string, key: string) => HTMLElement} */
    const button = (text, label, key) => {
      const element = h("button", { type: "button", class: "icon", title: label, "aria-label": label }, text);
      element.addEventListener("click", () => this.#press(key));
      return element;
    };
    const surface = h("div", { class: "surface", tabindex: 0, role: "application", "aria-label": "Map of the tour. Arrow keys pan, plus and minus zoom, 0 shows all." }, this.#canvas);
    this.append(surface, this.#readout,
      h("div", { class: "tools" }, button("+", "Zoom in", "+"), button("−", "Zoom out", "-"), button("Fit", "Show the whole map", "0")));
    this.#listen(surface);
  }

  /** @param {Drawing} drawing */
  update(drawing) {
    if (drawing.route === this.data.route) return;
    this.#scene?.setRoute(drawing.route);
    super.update(drawing);
  }

  draw() {
    const context = this.#canvas.getContext("2d");
    if (!context || !this.#scene) return;
    const [width, height] = [this.clientWidth, this.clientHeight];
    const theme = getComputedStyle(this);
    this.#canvas.width = width * devicePixelRatio;
    this.#canvas.height = height * devicePixelRatio;
    this.#canvas.style.transform = "";
    this.#painted = this.#camera();
    context.scale(devicePixelRatio, devicePixelRatio);
    this.#scene.paint({ context, camera: this.#painted, width, height, colour: (name) => theme.getPropertyValue(`--${name}`) });
  }

  /** @returns {Camera} */
  #fitted() {
    const { width, height } = this.#scene ?? { width: 0, height: 0 };
    const scale = Math.min((this.clientWidth - 2 * padding) / (width || 1e-3), (this.clientHeight - 2 * padding) / (height || 1e-3));
    return { x: (this.clientWidth - scale * width) / 2, y: (this.clientHeight - scale * height) / 2, scale };
  }

  #camera() {
    return this.#moved ?? this.#fitted();
  }

  /** @param {?Camera} camera */
  #moveTo(camera) {
    this.#moved = camera;
    const { x, y, scale } = this.#camera();
    const growth = scale / this.#painted.scale;
    this.#canvas.style.transform = `translate(${x - growth * this.#painted.x}px, ${y - growth * this.#painted.y}px) scale(${growth})`;
    clearTimeout(this.#pause);
    this.#pause = setTimeout(() => this.draw(), this.data.map.x.length + this.data.map.links.length > paintedLive ? pauseMilliseconds : 0);
  }

  /**
   * @param {number} right
   * @param {number} down
   */
  #pan(right, down) {
    const { x, y, scale } = this.#camera();
    this.#moveTo({ x: x + right, y: y + down, scale });
  }

  /**
   * @param {number} factor
   * @param {{x: number, y: number}} anchor The pixel that stays in place.
   */
  #zoom(factor, anchor = { x: this.clientWidth / 2, y: this.clientHeight / 2 }) {
    const [{ x, y, scale }, fitted] = [this.#camera(), this.#fitted().scale];
    const growth = Math.min(factor, (fitted * deepestZoom) / scale);
    if (scale * growth <= fitted) this.#moveTo(null);
    else this.#moveTo({ x: anchor.x + growth * (x - anchor.x), y: anchor.y + growth * (y - anchor.y), scale: scale * growth });
  }

  /**
   * @param {string} key
   * @returns {boolean} Whether the key means anything here.
   */
  #press(key) {
    switch (key) {
      case "ArrowLeft": this.#pan(panStep, 0); break;
      case "ArrowRight": this.#pan(-panStep, 0); break;
      case "ArrowUp": this.#pan(0, panStep); break;
      case "ArrowDown": this.#pan(0, -panStep); break;
      case "+": case "=": this.#zoom(zoomStep); break;
      case "-": this.#zoom(1 / zoomStep); break;
      case "0": this.#moveTo(null); break;
      default: return false;
    }
    return true;
  }

  /** @param {HTMLElement} surface */
  #listen(surface) {
    surface.addEventListener("keydown", (event) => {
      if (!event.ctrlKey && !event.metaKey && !event.altKey && this.#press(event.key)) event.preventDefault();
    });
    surface.addEventListener("wheel", (event) => {
      if (event.deltaY > 0 && !this.#moved) return; // nothing to zoom out of, so the page scrolls
      event.preventDefault();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : 30 * event.deltaY;
      this.#zoom(zoomStep ** (-pixels / 100), this.#position(event));
    }, { passive: false });
    surface.addEventListener("dblclick", (event) => this.#zoom(zoomStep ** 2, this.#position(event)));
    surface.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      surface.setPointerCapture(event.pointerId);
      this.#pointers.set(event.pointerId, this.#position(event));
      this.#describe(this.#position(event));
    });
    surface.addEventListener("lostpointercapture", (event) => this.#pointers.delete(event.pointerId));
    surface.addEventListener("pointermove", (event) => this.#follow(event.pointerId, this.#position(event)));
  }

  /** @param {MouseEvent} event */
  #position({ clientX, clientY }) {
    const { left, top } = this.getBoundingClientRect();
    return { x: clientX - left, y: clientY - top };
  }

  /**
   * One pressed pointer drags, and two pinch.
   * @param {number} pointer
   * @param {{x: number, y: number}} now
   */
  #follow(pointer, now) {
    const before = this.#pointers.get(pointer);
    if (!before) return this.#describe(now);
    const other = [...this.#pointers].find(([id]) => id !== pointer)?.[1];
    this.#pointers.set(pointer, now);
    if (!other) return this.#pan(now.x - before.x, now.y - before.y);
    this.#zoom(Math.hypot(now.x - other.x, now.y - other.y) / (Math.hypot(before.x - other.x, before.y - other.y) || 1), other);
  }

  /** @param {{x: number, y: number}} at */
  #describe(at) {
    const { x, y, scale } = this.#camera();
    const node = this.#scene?.nearest((at.x - x) / scale, (at.y - y) / scale, 12 / scale) ?? -1;
    if (node < 0) return this.#readout.replaceChildren();
    const { map, route } = this.data;
    const stop = (route?.tour ?? []).indexOf(node + 1) + 1;
    const longitude = map.x[node] > 180 ? map.x[node] - 360 : map.x[node];
    const facts = [
      `${map.ends.length ? "stroke" : "node"} ${node + 1}`,
      `cluster ${map.cluster[node]}`,
      stop ? describeStop(route?.fleet, stop) : "not visited",
      map.geographic ? `lat ${map.y[node].toFixed(5)}, lon ${longitude.toFixed(5)}` : `x ${map.x[node]}, y ${map.y[node]}`,
    ];
    this.#readout.replaceChildren(h("bdi", {}, map.labels[node]), facts.join(" · "));
  }
}

/**
 * @param {import("../lib/api.js").Fleet | undefined} fleet
 * @param {number} stop Its place in the whole tour, from 1.
 */
function describeStop(fleet, stop) {
  if (fleet && stop === 1) return "start";
  for (const [index, { loads, arrivals }] of fleet?.routes.entries() ?? []) {
    if (stop <= loads.length) return `route ${index + 1}, stop ${number(stop - 1)} at ${arrivals[stop - 1]}, load ${number(loads[stop - 1])}`;
    stop -= loads.length;
  }
  return `stop ${number(stop)}`;
}

customElements.define("tour-map", TourMap);
