// Lists the texts on the page that overlap one another or are cut off, and controls off the screen.
() => {
  const SLACK = 1.5; // px
  const faults = [];
  const boxes = [];
  const isShown = (element) => element.checkVisibility({ visibilityProperty: true, opacityProperty: true });
  const quoted = (text) => `"${text.trim().slice(0, 40)}"`;

  // Keeps the part of a text's box that can be seen, and reports a cut that no scrolling undoes.
  function add(element, node, text, { left, right, top, bottom }) {
    const height = bottom - top;
    if (right - left < 1) return;
    for (let frame = element; frame !== document.documentElement; frame = frame.parentElement) {
      const style = getComputedStyle(frame);
      if (frame instanceof SVGElement ? !frame.matches(".main-svg") : style.overflowX === "visible") continue;
      const edge = frame.getBoundingClientRect();
      if (edge.width <= 1) return; // it is for screen readers
      const isCut = left < edge.left - SLACK || right > edge.right + SLACK
        || top < edge.top - height / 4 || bottom > edge.bottom + height / 4;
      if (/auto|scroll/.test(style.overflowX) || style.textOverflow === "ellipsis") {
        if (frame.matches("main, aside")) break;
        [left, right] = [Math.max(left, edge.left), Math.min(right, edge.right)];
        [top, bottom] = [Math.max(top, edge.top), Math.min(bottom, edge.bottom)];
        if (left >= right || top >= bottom) return;
      } else if (isCut) return faults.push(`${quoted(text)} is clipped`);
    }
    const card = element.closest(".card")?.getClientRects()[0]; // none, if only its contents are displayed
    if (right > Math.min(innerWidth, card?.right ?? Infinity) + SLACK || left < -SLACK || bottom > card?.bottom + SLACK) {
      faults.push(`${quoted(text)} sticks out`);
    }
    boxes.push({ node, text, left, right, top, bottom, height, part: element.closest("main, aside, header") });
  }

  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const node = walker.currentNode;
    const element = node.parentElement;
    if (!node.data.trim() || element.closest("svg, select, mjx-container, #skip") || !isShown(element)) continue;
    const range = document.createRange();
    range.selectNodeContents(node);
    for (const box of range.getClientRects()) add(element, node, node.data, box);
  }
  for (const text of document.querySelectorAll(".plot svg text")) {
    if (text.textContent.trim() && isShown(text)) add(text, text, text.textContent, text.getBoundingClientRect());
  }
  for (const control of document.querySelectorAll("main :is(button, select), header button")) {
    if (isShown(control) && control.getBoundingClientRect().right > innerWidth + SLACK) {
      faults.push(`the control ${quoted(control.textContent)} is off the screen`);
    }
  }
  // A line's box is taller than its letters, so two may share a third of their height.
  boxes.forEach((one, i) => boxes.slice(0, i).forEach((other) => {
    const across = Math.min(one.right, other.right) - Math.max(one.left, other.left);
    const down = Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top);
    const lineHeight = Math.min(one.height, other.height, 18);
    if (one.node !== other.node && one.part === other.part && across > SLACK && down > lineHeight / 3) {
      faults.push(`${quoted(one.text)} overlaps ${quoted(other.text)}`);
    }
  }));
  return faults;
}
