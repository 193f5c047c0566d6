// Pan and zoom. Only places are scaled: marks and labels keep their size, so zooming in makes room for more of them.

/** @import {Box, Point} from "./types.js" */

const margin = 16;
const mostStretch = 1.4; // how far one axis may be stretched against the other, to fill the window
const zoomLimits = { least: 0.5, most: 40 };
const dragThreshold = 4; // a click may slip by so many pixels

export class Viewport {
  /** @type {Box} */
  #world = { x: 0, y: 0, width: 1, height: 1 };
  #centre = { x: 0, y: 0 };
  #zoom = 1;
  #frame = 0;
  #redraw;
  size = { width: 1, height: 1 };

  /** @param {HTMLElement} surface not the SVG itself, whose size browsers take in different ways @param {() => void} redraw */
  constructor(surface, redraw) {
    this.#redraw = redraw;
    new ResizeObserver(([{ contentRect }]) => {
      this.size = { width: contentRect.width, height: contentRect.height };
      redraw();
    }).observe(surface);
    surface.addEventListener("wheel", (event) => {
      event.preventDefault();
      const { left, top } = surface.getBoundingClientRect();
      const pixels = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? event.deltaY : event.deltaY * 30;
      this.zoom(2 ** (-pixels / 400), { x: event.clientX - left, y: event.clientY - top });
    }, { passive: false });
    surface.addEventListener("pointerdown", (event) => event.button === 0 && this.#drag(surface, event));
  }

  get #scale() {
    const room = (/** @type {"width" | "height"} */ side) => Math.max(this.size[side] - 2 * margin, 1) / this.#world[side];
    const most = mostStretch * Math.min(room("width"), room("height"));
    return { x: this.#zoom * Math.min(room("width"), most), y: this.#zoom * Math.min(room("height"), most) };
  }

  /** Where a point of the layout is on the screen. @param {Point} point */
  place({ x, y }) {
    const scale = this.#scale;
    return { x: (x - this.#centre.x) * scale.x + this.size.width / 2, y: (y - this.#centre.y) * scale.y + this.size.height / 2 };
  }

  /** @param {Box} world */
  fit(world = this.#world) {
    this.#world = world;
    this.#centre = { x: world.x + world.width / 2, y: world.y + world.height / 2 };
    this.#zoom = 1;
    this.#changed();
  }

  /** Moves the picture by so many pixels. @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.#centre = { x: this.#centre.x - dx / this.#scale.x, y: this.#centre.y - dy / this.#scale.y };
    this.#changed();
  }

  /** @param {number} factor @param {Point} about a point of the screen that stays where it is */
  zoom(factor, about = { x: this.size.width / 2, y: this.size.height / 2 }) {
    const dx = about.x - this.size.width / 2;
    const dy = about.y - this.size.height / 2;
    this.pan(-dx, -dy);
    this.#zoom = Math.min(Math.max(this.#zoom * factor, zoomLimits.least), zoomLimits.most);
    this.pan(dx, dy);
  }

  /** Pans just far enough to bring a point of the layout into view. @param {Point} point */
  reveal(point) {
    const { x, y } = this.place(point);
    /** @type {(at: number, length: number) => number} */
    const shortfall = (at, length) => Math.min(Math.max(at, 2 * margin), length - 2 * margin) - at;
    this.pan(shortfall(x, this.size.width), shortfall(y, this.size.height));
  }

  /** @param {HTMLElement} surface @param {PointerEvent} last */
  #drag(surface, last) {
    const drag = new AbortController();
    const { signal } = drag;
    addEventListener("pointermove", (event) => {
      const dx = event.clientX - last.clientX;
      const dy = event.clientY - last.clientY;
      if (event.pointerId !== last.pointerId) return;
      if (!surface.hasPointerCapture(event.pointerId) && Math.hypot(dx, dy) < dragThreshold) return;
      surface.setPointerCapture(event.pointerId); // keeps the drag from ending in a click on the element where it began
      this.pan(dx, dy);
      last = event;
    }, { signal });
    addEventListener("pointerup", () => drag.abort(), { signal });
    addEventListener("pointercancel", () => drag.abort(), { signal });
  }

  #changed() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(this.#redraw);
  }
}
