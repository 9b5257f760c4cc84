// The clock of board.js.
setInterval(() => postMessage(null), 250);
