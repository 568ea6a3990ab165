"use strict";

const REACH = 16; // screen pixels within which the pointer picks a spot
const STEPS = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function shape(tag, attributes) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

function marks({ lines, spots, colour }) {
  return [
    ...lines.flatMap((points) => [
      shape("polyline", { class: "halo", points }),
      shape("polyline", { class: "line", points, stroke: colour }),
    ]),
    ...spots.map(([cx, cy]) =>
      shape("circle", { class: "spot", cx, cy, r: 7, style: `fill: ${colour}` }),
    ),
  ];
}

function downloadButton([name, text]) {
  const button = element("button", name.endsWith(".csv") ? "↓ CSV" : "↓ GeoJSON");
  button.title = `Download ${name}`;
  button.onclick = () => {
    const href = URL.createObjectURL(new Blob([text]));
    Object.assign(document.createElement("a"), { href, download: name }).click();
  };
  return button;
}

function explore(root) {
  const part = (selector) => root.querySelector(selector);
  const layer = part("svg");
  const rows = [...root.querySelectorAll("tbody tr")];
  let { items, chosen } = JSON.parse(part("script").textContent);

  // Shows the item pointed at or, given null, the chosen one.
  function show(pointed) {
    const index = pointed ?? chosen;
    const item = items[index];
    part(".stage").classList.toggle("pointing", pointed !== null);
    layer.replaceChildren(...marks(item));
    part("h3").textContent = item.title;
    part("h3").style.borderColor = item.colour;
    part("dl").replaceChildren(
      ...item.figures.flatMap(([name, value]) => [element("dt", name), element("dd", value)]),
    );
    part(".files").replaceChildren(...Object.entries(item.files).map(downloadButton));
    rows.forEach((row, at) => {
      row.classList.toggle("lit", at === index);
      row.classList.toggle("chosen", at === chosen);
    });
  }

  function choose(index) {
    chosen = index ?? chosen;
    show(index);
  }

  function nearest(event) {
    const toScreen = layer.getScreenCTM();
    let [found, least] = [null, REACH];
    items.forEach(({ spots }, index) => {
      for (const spot of spots) {
        const { x, y } = new DOMPoint(...spot).matrixTransform(toScreen);
        const distance = Math.hypot(x - event.clientX, y - event.clientY);
        if (distance < least) [found, least] = [index, distance];
      }
    });
    return found;
  }

  layer.onpointermove = (event) => show(nearest(event));
  layer.onpointerleave = () => show(null);
  layer.onpointerdown = (event) => choose(nearest(event));
  layer.onkeydown = (event) => {
    if (!(event.key in STEPS)) return;
    event.preventDefault();
    choose((chosen + STEPS[event.key] + items.length) % items.length);
  };
  rows.forEach((row, index) => {
    row.onpointerenter = () => show(index);
    row.onpointerleave = () => show(null);
    row.onclick = () => choose(index);
  });
  show(null);
}

document.querySelectorAll(".explorer").forEach(explore);
