import browser from 'webextension-polyfill';

void browser.devtools.panels.create('Passgraph', '/icons/32.png', '/panel.html');
