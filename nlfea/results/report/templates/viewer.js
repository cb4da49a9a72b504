// Draws the cracks and stresses of the step that the slider picks. frames.py writes the data.
(() => {
  const byId = (id) => document.getElementById(id);
  const data = JSON.parse(byId("steps").textContent);
  const CRACKS = [[158, 158, 158], [51, 51, 51], [192, 57, 43]];
  const BLUES = [[247, 251, 255], [107, 174, 214], [8, 48, 107]];
  const BARS = [[139, 195, 74], [241, 196, 15], [192, 57, 43]];

  function colour(stops, part) {
    const first = part < 0.5 ? 0 : 1, along = 2 * part - first;
    return `rgb(${stops[first].map((value, n) => Math.round(value + along * (stops[first + 1][n] - value)))})`;
  }

  function range(shapes, axis) {
    const values = shapes.flat().filter((_, n) => n % 2 === axis);
    const low = values.reduce((a, b) => Math.min(a, b));
    return [low, values.reduce((a, b) => Math.max(a, b)) - low || 1];
  }

  // A cleared canvas, and a function that draws a polyline in the coordinates of the shapes.
  function pen(canvas, shapes, toScale) {
    const [[left, width], [bottom, height]] = [0, 1].map((axis) => range(shapes, axis));
    const margin = 12, scale = 1500 / Math.max(width, height);
    canvas.width = toScale ? width * scale + 2 * margin : canvas.width;
    canvas.height = toScale ? height * scale + 2 * margin : canvas.height;
    const context = canvas.getContext("2d");
    const across = (canvas.width - 2 * margin) / width, up = (canvas.height - 2 * margin) / height;
    context.lineCap = "round";
    return (points, style, lineWidth, isFilled) => {
      context.beginPath();
      for (let n = 0; n < points.length; n += 2) {
        context.lineTo(margin + (points[n] - left) * across, canvas.height - margin - (points[n + 1] - bottom) * up);
      }
      context.strokeStyle = context.fillStyle = style;
      context.lineWidth = lineWidth;
      if (isFilled) context.fill();
      context.stroke();
    };
  }

  function stroke(cell, turn, length) {
    const [x, y, size] = data.centres[cell], half = 0.5 * size * length;
    const dx = half * Math.cos(Math.PI * turn), dy = half * Math.sin(Math.PI * turn);
    return [x - dx, y - dy, x + dx, y + dy];
  }

  function key(name, stops, most) {
    const bar = document.createElement("span");
    bar.className = "key";
    bar.style.background = `linear-gradient(to right, ${stops.map((stop) => `rgb(${stop})`)})`;
    return [`${name}: 0`, bar, `${most}. `];
  }

  function show() {
    const frame = data.frames[byId("step").value], bytes = atob(frame.bytes), count = data.cells.length;
    const [width, crackTurn, crackLength, pressure, strutTurn, strutLength, crushed, barUse] = [0, 1, 2, 3, 4, 5, 6, 7].map(
      (part) => (n) => bytes.charCodeAt(part * count + n) / 255,
    );
    const [cracks, stresses] = ["cracks", "stresses"].map((id) => pen(byId(id), data.outline, true));
    data.cells.forEach((corners, n) => {
      if (crushed(n)) cracks(corners, "#f6d49b", 1, true);
      stresses(corners, colour(BLUES, pressure(n)), 1, true);
    });
    data.bars.forEach((line) => cracks(line, "#9ab7d8", 2));
    data.cells.forEach((_, n) => {
      if (width(n) > 0.02) cracks(stroke(n, crackTurn(n), crackLength(n)), colour(CRACKS, width(n)), 1.5 + 6 * width(n));
      if (pressure(n) > 0.03) stresses(stroke(n, strutTurn(n), Math.sqrt(pressure(n)) * strutLength(n)), "#10243e", 1.5);
    });
    data.bars.forEach((line, n) => stresses(line, colour(BARS, barUse(n)), 5));
    for (const draw of [cracks, stresses]) data.outline.forEach((line) => draw(line, "black", 3));

    const curve = pen(byId("curve"), data.curve, false), [displacement, load] = data.curve[frame.step];
    curve(data.curve.flat(), "#1f5fa8", 3);
    curve([displacement, load, displacement, load + 1e-3 * range(data.curve, 1)[1]], "#c0392b", 16);

    const number = (value) => Number(value.toPrecision(4));
    const inUnits = (value, unit, digits) => `${digits(value / data.units[unit].size)} ${data.units[unit].name}`;
    const decimals = data.units.MPa.name === "MPa" ? 1 : 2;
    byId("reading").value =
      `Step ${frame.step} of ${data.curve.length - 1}: load factor ${number(frame.factor)}, ` +
      `${inUnits(load, "kN", number)}, ${inUnits(displacement, "mm", number)}${data.name && `. Section ${data.name}`}`;
    byId("cracks").nextElementSibling.replaceChildren(
      ...key("Crack opening", CRACKS, inUnits(frame.widest, "mm", (width) => width.toPrecision(2))), "Crushing is shaded.",
    );
    byId("stresses").nextElementSibling.replaceChildren(
      ...key("Compression", BLUES, inUnits(frame.highest, "MPa", (stress) => stress.toFixed(decimals))),
      ...(data.bars.length ? key("Bar stress", BARS, "fy") : []),
    );
  }

  Object.assign(byId("step"), { max: data.frames.length - 1, value: data.first, oninput: show });
  document.querySelector(".panels").classList.toggle("stacked", range(data.outline, 0)[1] > 2.2 * range(data.outline, 1)[1]);
  byId("viewer").hidden = false;
  show();
})();
