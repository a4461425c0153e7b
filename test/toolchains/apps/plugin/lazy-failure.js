throw new Error('The lazy module failed');
