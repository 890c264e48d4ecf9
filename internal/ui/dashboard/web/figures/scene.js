// Paints an instance and its tour on a canvas.

import { colours } from "./chart.js";

/** @typedef {import("../lib/api.js").JobMap} JobMap */

/**
 * Puts a point of the scene at the pixel (x + scale·u, y + scale·v).
 * @typedef {{x: number, y: number, scale: number}} Camera
 */

/**
 * @typedef {object} Frame
 * @property {CanvasRenderingContext2D} context
 * @property {Camera} camera
 * @property {number} width
 * @property {number} height
 * @property {(name: string) => string} colour Looks up a variable of the theme.
 */

/** An instance scaled into the unit square, with v pointing down. Nodes count from 0 here. */
export class Scene {
  /** @type {number[]} */
  tour = [];
  /** The mean length of the tour's legs. Lines and dots follow it, so that they stay apart. */
  #leg = 0;
  /** @type {number[][]} */
  #nodesByColour = [];
  /** @type {(node: number) => number} */
  #colourOf = () => 0;

  /** @param {JobMap} map */
  constructor(map) {
    this.map = map;
    const [west, east] = range(map.x);
    const [south, north] = range(map.y);
    const side = Math.max((east - west) * map.aspect, north - south) || 1;
    this.u = Float64Array.from(map.x, (x) => ((x - west) * map.aspect) / side);
    this.v = Float64Array.from(map.y, (y) => (north - y) / side);
    this.width = ((east - west) * map.aspect) / side;
    this.height = (north - south) / side;
    this.#colourBy((cluster) => cluster);
    this.#leg = 0.7 / Math.sqrt(range(map.cluster)[1]);
  }

  /** @param {(cluster: number) => number} rank */
  #colourBy(rank) {
    this.#colourOf = (node) => rank(this.map.cluster[node]) % colours;
    this.#nodesByColour = Array.from({ length: colours }, () => []);
    this.map.cluster.forEach((_, node) => this.#nodesByColour[this.#colourOf(node)].push(node));
  }

  /** @param {number[]} tour Its nodes count from 1. */
  setTour(tour) {
    if (this.tour.length === 0 && tour.length > 0) {
      // By the first tour only: neighbours differ, and no colour changes later.
      const stops = new Map(tour.map((node, stop) => [this.map.cluster[node - 1], stop]));
      this.#colourBy((cluster) => stops.get(cluster) ?? 0);
    }
    this.tour = tour.map((node) => node - 1);
    let length = 0;
    for (let i = 1; i < tour.length; i++) {
      const [from, to] = [this.tour[i - 1], this.tour[i]];
      length += Math.hypot(this.u[to] - this.u[from], this.v[to] - this.v[from]);
    }
    if (length > 0) this.#leg = Math.min(length / tour.length, 1 / Math.sqrt(tour.length));
  }

  /**
   * The node nearest to a point, or -1 if none is within reach.
   * @param {number} u
   * @param {number} v
   * @param {number} reach
   */
  nearest(u, v, reach) {
    let [found, least] = [-1, reach ** 2];
    for (let node = 0; node < this.u.length; node++) {
      const squared = (this.u[node] - u) ** 2 + (this.v[node] - v) ** 2;
      if (squared < least) [found, least] = [node, squared];
    }
    return found;
  }

  /** @param {Frame} frame */
  paint(frame) {
    const { context, camera, colour } = frame;
    const pitch = Math.min(64, this.#leg * camera.scale);
    const line = Math.max(0.5, 0.3 * Math.sqrt(pitch));
    context.lineCap = context.lineJoin = "round";
    if (pitch > 8) this.#outlines(frame, pitch);
    context.globalAlpha = pitch > 8 ? 0.8 : 0.45;
    this.#nodesByColour.forEach((nodes, i) => this.#dots(frame, nodes, 0.35 * Math.sqrt(pitch), colour(`colour-${i}`)));
    context.globalAlpha = 1;
    if (this.tour.length === 0) return;
    this.#legs(frame, line);
    if (pitch > 8) {
      this.#dots(frame, this.tour, 2.2 * line, colour("ink"));
      for (let i = 0; i < colours; i++) {
        this.#dots(frame, this.tour.filter((node) => this.#colourOf(node) === i), 1.5 * line, colour(`colour-${i}`));
      }
    }
    if (this.map.open) this.#flag(frame, this.tour[this.tour.length - 1], "end");
    if (this.map.open || this.map.start !== null) this.#flag(frame, this.tour[0], "start");
  }

  /**
   * @param {Camera} camera
   * @param {number} node
   */
  pixel({ x, y, scale }, node) {
    return { x: x + scale * this.u[node], y: y + scale * this.v[node] };
  }

  /**
   * A bit for each edge of the frame that a node lies beyond. What joins nodes
   * that share a bit is out of sight.
   * @param {Frame} frame
   * @param {number} node
   */
  #beyond({ camera, width, height }, node) {
    const { x, y } = this.pixel(camera, node);
    return Number(x < -10) | (Number(x > width + 10) << 1) | (Number(y < -10) << 2) | (Number(y > height + 10) << 3);
  }

  /**
   * @param {Frame} frame
   * @param {number} pitch
   */
  #outlines(frame, pitch) {
    const { context, camera, colour } = frame;
    // Painted opaque and then veiled: a translucent fill and stroke would darken where they overlap.
    context.lineWidth = 0.3 * pitch;
    const tints = Array.from({ length: colours }, (_, i) => colour(`colour-${i}`));
    for (const outline of this.map.outlines) {
      if (outline.reduce((bits, node) => bits & this.#beyond(frame, node - 1), 15)) continue;
      context.beginPath();
      for (const node of [...outline, outline[0]]) {
        const { x, y } = this.pixel(camera, node - 1);
        context.lineTo(x, y);
      }
      context.fillStyle = context.strokeStyle = tints[this.#colourOf(outline[0] - 1)];
      context.fill();
      context.stroke();
    }
    context.globalAlpha = 0.82;
    context.fillStyle = colour("panel");
    context.fillRect(0, 0, frame.width, frame.height);
  }

  /**
   * @param {Frame} frame
   * @param {number[]} nodes
   * @param {number} radius
   * @param {string} fill
   */
  #dots(frame, nodes, radius, fill) {
    const { context, camera } = frame;
    context.fillStyle = fill;
    for (const node of nodes) {
      if (this.#beyond(frame, node)) continue;
      const { x, y } = this.pixel(camera, node);
      if (radius < 1.2) { // too small to look round, and squares are much faster
        context.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
      } else {
        context.beginPath();
        context.arc(x, y, radius, 0, 2 * Math.PI);
        context.fill();
      }
    }
  }

  /**
   * @param {Frame} frame
   * @param {number} width
   */
  #legs(frame, width) {
    const { context, camera, colour } = frame;
    const legsPerStroke = 256; // the time to stroke a path grows faster than its length
    context.strokeStyle = colour("ink");
    context.lineWidth = width;
    context.beginPath();
    for (let i = this.map.open ? 1 : 0; i < this.tour.length; i++) {
      const [from, to] = [this.tour[(i || this.tour.length) - 1], this.tour[i]];
      if (!(this.#beyond(frame, from) & this.#beyond(frame, to))) {
        const [a, b] = [this.pixel(camera, from), this.pixel(camera, to)];
        context.moveTo(a.x, a.y);
        context.lineTo(b.x, b.y);
      }
      if (i % legsPerStroke === 0) {
        context.stroke();
        context.beginPath();
      }
    }
    context.stroke();
  }

  /**
   * @param {Frame} frame
   * @param {number} node
   * @param {string} text
   */
  #flag(frame, node, text) {
    const { context, camera, colour } = frame;
    const { x, y } = this.pixel(camera, node);
    this.#dots(frame, [node], 7, colour("accent"));
    this.#dots(frame, [node], 3, colour("panel"));
    context.font = "600 13px system-ui, sans-serif";
    context.textAlign = "center";
    context.lineWidth = 5;
    context.strokeStyle = colour("panel");
    context.strokeText(text, x, y - 12);
    context.fillStyle = colour("accent");
    context.fillText(text, x, y - 12);
  }
}

/** @param {number[]} values */
function range(values) {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}
