// The validation page has only plots with axes of their own.
"use strict";

drawPanels();
