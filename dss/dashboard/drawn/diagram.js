// A block diagram that is edited by pointing. It only reports actions; the server changes the model.

const HELP =
  "Drag a unit into a group, or click it and then its place. Click a placed unit to edit it. " +
  "By keyboard: Enter picks from the list, M moves a placed unit, Delete removes it, Escape lets go.";
const KINDS = { standby: "rest on standby", parallel: "all running", series: "all needed" };

// What must outlive a redraw.
const kept = { unconfirmed: [], filter: "", scroll: 0, focus: null };

function element(tag, className, text) {
  const made = document.createElement(tag);
  made.className = className;
  made.textContent = text ?? "";
  return made;
}

function button(className, text, label, onClick) {
  const made = element("button", className, text);
  made.setAttribute("aria-label", label);
  made.onclick = (event) => {
    event.stopPropagation();
    onClick();
  };
  return made;
}

class Editor {
  constructor(data, send) {
    this.data = data;
    this.send = send;
    this.carried = null;
    this.root = element("div", "editor");
    this.status = element("div", "status", HELP);
    this.status.setAttribute("role", "status");
    this.diagram = element("div", "diagram");
    this.diagram.append(...data.tops.map((top) => this.node(top)), this.newGroupTarget());
    if (data.register.length) this.root.append(this.register());
    this.root.append(this.diagram, this.status);
    this.root.onkeydown = (event) => {
      if (event.key === "Escape") this.carry(null);
    };
  }

  // `what` is { unit } for one of the register, or { component } for one already placed.
  carry(what) {
    this.carried = what;
    this.root.classList.toggle("carrying", what !== null);
    this.status.textContent = what ? `Choose a place for ${what.unit ?? what.component}.` : HELP;
  }

  pickUp(what) {
    this.carry(what);
    (this.diagram.querySelector(".here") ?? this.diagram.querySelector(".new")).focus();
  }

  putDown(place) {
    if (!this.carried) return;
    kept.focus = this.carried.unit ? "Find a unit" : `Edit ${this.carried.component}`;
    this.send({ ...place, ...this.carried });
    this.carry(null);
  }

  draggable(made, what) {
    made.draggable = true;
    made.ondragstart = (event) => {
      event.dataTransfer.setData("text/plain", "");
      this.carry(what);
    };
    made.ondragend = () => this.carry(null);
    return made;
  }

  target(made, place) {
    made.ondragover = (event) => {
      event.preventDefault();
      event.stopPropagation();
      made.classList.add("over");
    };
    made.ondragleave = () => made.classList.remove("over");
    made.ondrop = (event) => {
      event.preventDefault();
      event.stopPropagation();
      made.classList.remove("over");
      this.putDown(place);
    };
    return made;
  }

  placeButton(className, text, label, place) {
    return this.target(button(className, text, label, () => this.putDown(place)), place);
  }

  newGroupTarget() {
    const text = this.data.tops.length ? "New group" : "Drop the first unit here";
    return this.placeButton("new", text, "New group", { do: "start" });
  }

  register() {
    const panel = element("div", "register");
    const filter = element("input", "filter");
    filter.placeholder = "Find a unit";
    filter.setAttribute("aria-label", "Find a unit");
    filter.value = kept.filter;
    const list = element("div", "list");
    for (const unit of this.data.register) {
      const what = { unit: unit.name };
      list.append(this.draggable(button("listed", unit.name, unit.name, () => this.pickUp(what)), what));
    }
    filter.oninput = () => {
      kept.filter = filter.value;
      for (const listed of list.children) {
        listed.hidden = !listed.textContent.toLowerCase().includes(filter.value.toLowerCase());
      }
    };
    filter.oninput();
    list.onscroll = () => (kept.scroll = list.scrollTop);
    panel.append(filter, list);
    return panel;
  }

  node(node, group) {
    return node.members ? this.group(node) : this.unit(node, group);
  }

  unit(node, group) {
    const what = { component: node.name };
    const before = { do: "join", group, before: node.name };
    const remove = () => this.send({ do: "remove", ...what });
    const edit = () => (this.carried && group ? this.putDown(before) : this.send({ do: "edit", ...what }));
    const box = this.draggable(button("box", "", `Edit ${node.name}`, edit), what);
    box.append(element("span", "name", node.label), element("span", "note", node.note));
    box.classList.toggle("selected", node.name === this.data.selected);
    box.onkeydown = (event) => {
      if (event.key === "Delete") remove();
      if (event.key.toLowerCase() === "m") this.pickUp(what);
    };
    const row = element("div", "unit");
    row.append(
      group ? this.target(box, before) : box,
      button("remove", "×", `Remove ${node.name}`, remove),
      this.placeButton("line", "+", `In line with ${node.name}`, { do: "line", before: node.name }),
    );
    return row;
  }

  needButton(node, text, label, step) {
    const made = button("step", text, `${label} needed in ${node.name}`, () => {
      kept.focus = made.getAttribute("aria-label");
      this.send({ do: "need", group: node.name, step });
    });
    made.disabled = node.need + step < 1 || node.need + step > node.size;
    return made;
  }

  group(node) {
    const place = { do: "join", group: node.name };
    const count = node.kind === "series" ? "" : `${node.need} of ${node.size}, `;
    const edit = () => this.send({ do: "edit", group: node.name });
    const head = element("div", "head");
    head.append(button("title", `${node.label}: ${count}${KINDS[node.kind]}`, `Edit ${node.name}`, edit));
    if (node.kind !== "series") {
      head.append(this.needButton(node, "−", "Fewer", -1), this.needButton(node, "+", "More", 1));
    }
    head.append(this.placeButton("here", "Put here", `Put in ${node.name}`, place));
    const members = element("div", "members");
    members.append(...node.members.map((member) => this.node(member, node.name)));
    const made = this.target(element("div", `group ${node.kind}`), place);
    made.setAttribute("role", "group");
    made.setAttribute("aria-label", node.name);
    made.onclick = (event) => {
      event.stopPropagation();
      this.putDown(place);
    };
    made.append(head, members);
    return made;
  }
}

export default function ({ data, parentElement, setStateValue }) {
  // Every action is sent until the server confirms it, so that quick ones cannot overtake each other.
  kept.unconfirmed = kept.unconfirmed.filter((action) => action.id > data.done);
  const send = (action) => {
    const id = Math.max(Date.now(), data.done + 1, ...kept.unconfirmed.map((each) => each.id + 1));
    kept.unconfirmed.push({ ...action, id });
    setStateValue("actions", [...kept.unconfirmed]);
  };
  const old = parentElement.querySelector(".editor");
  const drawn = JSON.stringify(data);
  if (old?.dataset.drawn === drawn) return;

  const focused = parentElement.activeElement?.getAttribute("aria-label");
  const editor = new Editor(data, send);
  editor.root.dataset.drawn = drawn;
  old?.remove();
  parentElement.append(editor.root);
  editor.root.querySelector(".list")?.scrollTo(0, kept.scroll);
  if (kept.focus ?? focused) {
    const labelled = [...editor.root.querySelectorAll("[aria-label]:not(:disabled)")];
    const find = (label) => labelled.find((each) => each.getAttribute("aria-label") === label);
    (find(kept.focus ?? focused) ?? find("New group")).focus({ preventScroll: true });
  }
  kept.focus = null;
}
