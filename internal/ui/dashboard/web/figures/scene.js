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

/** Up to this many stops are numbered and named. */
const maxNamed = 60;
/** An arrowhead needs a line of this many pixels. */
const arrowRoom = 36;
/** So many routes run side by side along a link, this many pixels apart. */
const [lanes, laneWidth] = [4, 2.5];

/**
 * Beyond the theme's colours it goes on by the golden angle, so that no two routes look alike.
 * @type {(route: number, colour: (name: string) => string) => string}
 */
export const routeColour = (route, colour) => (route < colours ? colour(`colour-${route}`) : `hsl(${(280 + route * 137.5) % 360} 55% ${44 + (route % 3) * 7}%)`);

/**
 * An instance scaled into the unit square, with v pointing down. Its points count
 * from 0: first the nodes, then strokes' far ends, then those of links and of the tour's ways.
 */
export class Scene {
  /** @type {number[]} The nodes visited. */
  tour = [];
  /** @type {number[]} */
  u = [];
  /** @type {number[]} */
  v = [];
  /** @type {Record<"links" | "travel" | "strokes" | "precedence", number[][]>} Pairs of points. */
  #lines = { links: [], travel: [], strokes: [], precedence: [] };
  /** @type {number[][]} The points at which each stop is entered and left. */
  #stops = [];
  /** @type {{nodes: number[], travel: number[][]}[]} The parts of the tour, if there are vehicles. */
  #routes = [];
  /** @type {number[]} The nodes of the clusters that are left out. */
  #skipped = [];
  /** The number of points that belong to the instance, and not to a tour. */
  #fixedPoints;
  /** @type {(xy: number[]) => number[]} Adds the points of x, y, x, y and so on, and returns their numbers. */
  #add;
  /** The mean length of the tour's legs. Lines and dots follow it, so that they stay apart. */
  #leg = 0;
  /** The length of all strokes. */
  #drawn = 0;
  /** @type {number[][]} */
  #nodesByColour = [];
  /** @type {(node: number) => number} */
  #colourOf = () => 0;

  /** @param {JobMap} map */
  constructor(map) {
    this.map = map;
    const others = [...map.ends, ...map.links].flat();
    const [west, east] = range([...map.x, ...others.filter((_, i) => i % 2 === 0)]);
    const [south, north] = range([...map.y, ...others.filter((_, i) => i % 2 === 1)]);
    const side = Math.max((east - west) * map.aspect, north - south) || 1;
    this.#add = (xy) => Array.from({ length: xy.length / 2 }, (_, i) => {
      this.u.push(((xy[2 * i] - west) * map.aspect) / side);
      return this.v.push((north - xy[2 * i + 1]) / side) - 1;
    });
    map.x.forEach((x, node) => this.#add([x, map.y[node]]));
    map.ends.forEach(this.#add);
    this.#lines.links = map.links.map(this.#add);
    this.#fixedPoints = this.u.length;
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

  /** @param {?import("../lib/api.js").Route} route */
  setRoute(route) {
    if (!route) return;
    const { tour, reversed, ways, fleet } = route;
    if (this.tour.length === 0) {
      // By the first tour only: neighbours differ, and no colour changes later.
      const stops = new Map(tour.map((node, stop) => [this.map.cluster[node - 1], stop]));
      this.#colourBy((cluster) => stops.get(cluster) ?? cluster);
    }
    this.tour = tour.map((node) => node - 1);
    this.#stops = this.tour.map((node, i) => {
      const far = reversed ? this.map.x.length + node : node;
      return reversed?.[i] ? [far, node] : [node, far];
    });
    const legs = this.#stops.map(([, exit], i) => [exit, this.#stops[(i + 1) % tour.length][0]]).slice(0, this.map.open ? -1 : undefined);
    this.u.length = this.v.length = this.#fixedPoints;
    const pieces = ways ? ways.map(this.#add).map((way) => way.slice(1).map((to, i) => [way[i], to])) : legs.map((leg) => [leg]);
    this.#lines.travel = pieces.flat();
    let first = 0;
    this.#routes = (fleet?.routes ?? []).map(({ loads }) => {
      const [from, to] = [first, (first += loads.length)];
      return { nodes: this.tour.slice(from, to), travel: pieces.slice(from, this.map.open ? to - 1 : to).flat() };
    });
    const skipped = new Set(fleet?.skipped);
    this.#skipped = skipped.size ? [...this.map.cluster.keys()].filter((node) => skipped.has(this.map.cluster[node])) : [];
    this.#lines.strokes = reversed ? this.#stops : [];
    const stopOf = new Map(this.map.precedence.length ? this.tour.map((node, i) => [this.map.cluster[node], this.#stops[i][0]]) : []);
    this.#lines.precedence = this.map.precedence.map((pair) => pair.map((cluster) => stopOf.get(cluster) ?? 0));
    /** @type {(lines: number[][]) => number} */
    const lengthOf = (lines) => lines.reduce((sum, [a, b]) => sum + Math.hypot(this.u[b] - this.u[a], this.v[b] - this.v[a]), 0);
    this.#drawn = lengthOf(this.#lines.strokes);
    const length = this.#drawn + lengthOf(legs);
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
    for (let node = 0; node < this.map.x.length; node++) {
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
    if (pitch > 8 && this.#routes.length === 0) this.#outlines(frame, pitch);
    const { links, travel, strokes, precedence } = this.#lines;
    context.globalAlpha = 1;
    this.#join(frame, links, Math.max(0.5, Math.min(10, (2 * camera.scale) / links.length)), colour("line"), false);
    if (this.#routes.length > 0) return this.#paintRoutes(frame, pitch, line);
    context.globalAlpha = pitch > 8 ? 0.8 : 0.45;
    if (strokes.length === 0) this.#nodesByColour.forEach((nodes, i) => this.#dots(frame, nodes, 0.35 * Math.sqrt(pitch), colour(`colour-${i}`)));
    context.globalAlpha = 1;
    if (this.tour.length === 0) return;
    const pointed = pitch >= arrowRoom;
    // Strokes cover at most a third of the drawing, or many long ones would merge into one area.
    const ink = Math.max(0.02, Math.min(line, camera.scale / 3 / this.#drawn));
    this.#join(frame, strokes.length ? strokes : travel, ink, colour("ink"), pointed);
    context.setLineDash([2 * line, 2.5 * line]);
    if (strokes.length) this.#join(frame, travel, 0.7 * line, colour("accent"), false);
    this.#join(frame, precedence, 1.3, colour("colour-4"), true);
    context.setLineDash([]);
    if (pitch > 8 && strokes.length === 0) {
      this.#dots(frame, this.tour, 2.2 * line, colour("ink"));
      for (let i = 0; i < colours; i++) {
        this.#dots(frame, this.tour.filter((node) => this.#colourOf(node) === i), 1.5 * line, colour(`colour-${i}`));
      }
    }
    if (pitch > 16 && this.tour.length <= maxNamed) {
      context.textAlign = "left";
      this.#stops.forEach((ends, i) => {
        // Strokes often meet at their ends, so a label there could be another's.
        const [a, b] = ends.map((point) => this.pixel(camera, point));
        const text = `${i + 1} ${(this.map.labels[this.tour[i]] ?? "").slice(0, 18)}`;
        this.#label(frame, 0.7 * a.x + 0.3 * b.x + 7, 0.7 * a.y + 0.3 * b.y - 6, text, "ink");
      });
    }
    if (this.map.open) this.#flag(frame, this.#stops[this.tour.length - 1][1], "end");
    if (this.map.open || this.map.start !== null || precedence.length) this.#flag(frame, this.#stops[0][0], "start");
  }

  /**
   * @param {Frame} frame
   * @param {number} pitch
   * @param {number} line
   */
  #paintRoutes(frame, pitch, line) {
    const { context, camera, colour } = frame;
    context.globalAlpha = 0.6;
    this.#dots(frame, this.#nodesByColour.flat(), 0.9 * line, colour("muted"));
    this.#dots(frame, this.#skipped, 1.8 * line, colour("muted"));
    context.globalAlpha = 1;
    this.#dots(frame, this.#skipped, 1.1 * line, colour("panel"));
    this.#routes.forEach(({ nodes, travel }, route) => {
      const lane = this.map.links.length ? laneWidth * ((route % lanes) - (lanes - 1) / 2) : 0;
      this.#join({ ...frame, camera: { ...camera, x: camera.x + lane, y: camera.y + lane } }, travel, line, routeColour(route, colour), pitch >= arrowRoom);
      this.#dots(frame, nodes.slice(1), 1.8 * line, routeColour(route, colour));
    });
    context.textAlign = "left";
    for (const { nodes } of pitch > 16 && this.tour.length <= maxNamed ? this.#routes : []) {
      nodes.slice(1).forEach((node, i) => {
        const { x, y } = this.pixel(camera, node);
        this.#label(frame, x + 7, y - 6, `${i + 1} ${(this.map.labels[node] ?? "").slice(0, 18)}`, "ink");
      });
    }
    this.#flag(frame, this.tour[0], "start");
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
   * @param {number[][]} pairs
   * @param {number} width
   * @param {string} fill
   * @param {boolean} pointed Whether the lines get arrowheads.
   */
  #join(frame, pairs, width, fill, pointed) {
    const { context, camera } = frame;
    const linesPerStroke = 256; // the time to stroke a path grows faster than its length
    context.fillStyle = context.strokeStyle = fill;
    context.lineWidth = width;
    context.beginPath();
    const heads = new Path2D();
    pairs.forEach(([from, to], i) => {
      if (!(this.#beyond(frame, from) & this.#beyond(frame, to))) {
        const [a, b] = [this.pixel(camera, from), this.pixel(camera, to)];
        context.moveTo(a.x, a.y);
        context.lineTo(b.x, b.y);
        if (pointed) addArrowhead(heads, a, b);
      }
      if (i % linesPerStroke === 0) {
        context.stroke();
        context.beginPath();
      }
    });
    context.stroke();
    context.fill(heads);
  }

  /**
   * @param {Frame} frame
   * @param {number} point
   * @param {string} text
   */
  #flag(frame, point, text) {
    this.#dots(frame, [point], 7, frame.colour("accent"));
    this.#dots(frame, [point], 3, frame.colour("panel"));
    const { x, y } = this.pixel(frame.camera, point);
    frame.context.textAlign = "center";
    this.#label(frame, x, y + 21, text, "accent");
  }

  /**
   * @param {Frame} frame
   * @param {number} x
   * @param {number} y
   * @param {string} text
   * @param {string} tint
   */
  #label({ context, colour }, x, y, text, tint) {
    context.font = "600 12px system-ui, sans-serif";
    context.lineWidth = 4;
    context.strokeStyle = colour("panel");
    context.strokeText(text, x, y);
    context.fillStyle = colour(tint);
    context.fillText(text, x, y);
  }
}

/**
 * Puts the arrowhead beyond the middle, so that there and back on one line are two arrows.
 * @param {Path2D} path
 * @param {{x: number, y: number}} from
 * @param {{x: number, y: number}} to
 */
function addArrowhead(path, from, to) {
  const length = Math.hypot(to.x - from.x, to.y - from.y);
  if (length < arrowRoom) return;
  const [dx, dy] = [(4.5 * (to.x - from.x)) / length, (4.5 * (to.y - from.y)) / length];
  const [x, y] = [from.x + 0.6 * (to.x - from.x), from.y + 0.6 * (to.y - from.y)];
  path.moveTo(x + dx, y + dy);
  path.lineTo(x - dx - dy, y - dy + dx);
  path.lineTo(x - dx + dy, y - dy - dx);
}

/** @param {number[]} values */
function range(values) {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}
