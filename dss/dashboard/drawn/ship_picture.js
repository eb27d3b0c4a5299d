// The ship's systems as tiles in a hull, redder for a larger share of the risk. A click opens a system.

function element(tag, className, text) {
  const made = document.createElement(tag);
  made.className = className;
  made.textContent = text ?? "";
  return made;
}

function tile(system, open) {
  const button = element("button", "tile");
  button.append(element("span", "name", system.name), element("span", "share", system.words));
  if (system.flag) button.append(element("span", "flag", system.flag));
  if (system.heat) {
    // By the square root, so that a share of a few percent still shows.
    button.style.background = `rgba(214, 69, 47, ${0.7 * Math.sqrt(system.heat)})`;
  }
  button.onclick = () => open(system.model);
  return button;
}

function zone(name, title, systems, open) {
  const made = element("section", `zone ${name}`);
  const tiles = element("div", "tiles");
  tiles.append(...systems.map((system) => tile(system, open)));
  if (!systems.length) tiles.append(element("span", "none", "No system is known."));
  made.append(element("div", "title", title), tiles);
  return made;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const open = (model) => setTriggerValue("opened", model);
  const ship = element("div", "ship");
  if (data.other.length) ship.append(zone("house", "Safety and other systems", data.other, open));
  const hull = element("div", "hull");
  hull.append(
    zone("steering", "Steering", data.steering, open),
    zone("propulsion", "Propulsion", data.propulsion, open),
    zone("power", "Power", data.power, open),
  );
  ship.append(hull);
  parentElement.querySelector(".ship")?.remove();
  parentElement.append(ship);
}
